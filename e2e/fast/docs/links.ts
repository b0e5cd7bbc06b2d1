import { existsSync } from "node:fs";
import path from "node:path";
import { type Page, root } from "./markdown.js";

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page: Page): Set<string> {
  const anchors = new Set<string>();
  for (const line of page.prose) {
    const heading = /^#{1,6} +(.*)/.exec(line)?.[1];
    if (heading === undefined) continue;
    const slug = heading
      .trim()
      .toLowerCase()
      .replace(/\]\([^)]*\)|[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-");
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function targetsIn(line: string): string[] {
  const links = line.replace(/(`+).*?\1/g, "").matchAll(/\]\(([^)\s]+)|^\[[^\]^]+\]: +(\S+)/g);
  return [...links].map(([, inline, reference]) => inline ?? reference ?? "").filter((target) => !/^[a-z]+:/i.test(target));
}

/** Lists the relative links of a page that lead to no file, or to no heading of one of `pages`. */
export function brokenLinks(page: Page, pages: Page[]): string[] {
  function resolves(target: string) {
    const [relative, anchor] = target.split("#").map(decodeURIComponent);
    const file = relative ? path.posix.join(path.posix.dirname(page.file), relative) : page.file;
    const linked = [page, ...pages].find((other) => other.file === file || other.file === path.posix.join(file, "README.md"));
    return linked ? !anchor || anchorsOf(linked).has(anchor) : existsSync(path.join(root, file));
  }
  return page.prose.flatMap((line, index) =>
    targetsIn(line)
      .filter((target) => !resolves(target))
      .map((target) => `${page.file}:${index + 1}: ${target}`),
  );
}

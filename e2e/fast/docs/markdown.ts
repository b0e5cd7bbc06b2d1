import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

export const root = path.resolve(import.meta.dirname, "../../..");

/** A Markdown file, split into its fenced blocks and the rest. `file` is relative to the repository. */
export interface Page {
  file: string;
  /** The lines of the file, with those of fenced blocks left empty. */
  prose: string[];
  examples: Example[];
}

/** A TypeScript block. Its code starts on the line after `line`. */
export interface Example {
  file: string;
  line: number;
  code: string;
}

// The folders are walked, and git is not asked, so that the tests also pass in a downloaded archive.
function markdownIn(folder: string): string[] {
  return readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const file = path.posix.join(folder, entry.name);
    if (!entry.isDirectory()) return file.endsWith(".md") ? [file] : [];
    const isGenerated = /^(docs\/api|packages\/[^/]+\/docs)$/.test(file);
    return isGenerated || /^(\.(?!changeset$).*|node_modules|dist)$/.test(entry.name) ? [] : markdownIn(file);
  });
}

export function parsePage(file: string, text: string): Page {
  const page: Page = { file, prose: [], examples: [] };
  let open: { fence: string; example: Example } | undefined;
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    const [, fence, language] = /^\s*(`{3,}|~{3,})\s*([^\s`]*)[^`]*$/.exec(line) ?? [];
    page.prose.push(open || fence ? "" : line);
    if (open) {
      if (fence?.startsWith(open.fence) && !language) open = undefined;
      else open.example.code += `${line}\n`;
    } else if (fence) {
      open = { fence, example: { file, line: index + 1, code: "" } };
      if (language === "ts" || language === "typescript") page.examples.push(open.example);
    }
  }
  if (open) throw new Error(`${file}:${open.example.line}: this block is never closed`);
  return page;
}

/** Every Markdown file of the repository, but for changelogs, whose examples are of earlier releases. */
export function readPages(): Page[] {
  return markdownIn(".")
    .filter((file) => path.basename(file) !== "CHANGELOG.md")
    .map((file) => parsePage(file, readFileSync(path.join(root, file), "utf8")));
}

// Copies the pages of docs/ that a package lists in its `files` into it, so that its README can point to them.
import fs from "node:fs";
import path from "node:path";

/** @type {{ files: string[] }} */
const { files } = JSON.parse(fs.readFileSync("package.json", "utf8"));
const pages = files.filter((file) => file.startsWith("docs/"));
const readme = `../packages/${path.basename(process.cwd())}/README.md`;

/**
 * Leads a link to the package's README or to a shipped page, and leaves only the words of one that would lead nowhere.
 *
 * @param {string} link
 * @param {string} words
 * @param {string} target
 */
function relink(link, words, target) {
  const [file = ""] = target.split("#");
  if (file === "" || pages.includes(`docs/${file}`) || /^[a-z]+:/.test(file)) return link;
  return file === readme ? link.replace(file, "../README.md") : words;
}

for (const page of pages) {
  const text = fs.readFileSync(path.join(import.meta.dirname, "..", page), "utf8");
  fs.mkdirSync("docs", { recursive: true });
  fs.writeFileSync(page, text.replace(/(?<![\w\]])\[([^\]]+)\]\(([^)\s]+)\)/g, relink));
}

/**
 * Replaces what stands between `<!-- name -->` and `<!-- /name -->` for each section, and throws if a marker is missing.
 *
 * @param {string} page
 * @param {Record<string, string>} sections
 */
export function fillMarkers(page, sections) {
  for (const [name, text] of Object.entries(sections)) {
    const [opening, closing] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
    const start = page.indexOf(opening);
    const end = page.indexOf(closing, start);
    if (start < 0 || end < 0) throw new Error(`The page needs ${opening} and then ${closing}`);
    page = `${page.slice(0, start)}${opening}\n\n${text}\n\n${page.slice(end)}`;
  }
  return page;
}

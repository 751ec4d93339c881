import { readFileSync } from "node:fs";
import path from "node:path";
import Handlebars from "handlebars";
import { PACKAGE_ROOT } from "./paths.js";

const compiled = new Map<string, Handlebars.TemplateDelegate>();

/**
 * Fills `templates/<name>.hbs`. Only an HTML template escapes what it inserts: every other format
 * has rules of its own, which the caller applies first.
 */
export function renderTemplate(name: string, data: object): string {
  let template = compiled.get(name);
  if (!template) {
    const text = readFileSync(path.join(PACKAGE_ROOT, "templates", `${name}.hbs`), "utf8");
    template = Handlebars.compile(text, { noEscape: !name.endsWith(".html"), strict: true });
    compiled.set(name, template);
  }
  return template(data);
}

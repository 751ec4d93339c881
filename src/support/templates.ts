/** Renders the Handlebars files in templates/. */
import { readFileSync } from "node:fs";
import path from "node:path";
import Handlebars from "handlebars";
import { PACKAGE_ROOT } from "./paths.js";

const compiled = new Map<string, Handlebars.TemplateDelegate>();

/**
 * Fills `templates/<name>.hbs`. Only HTML and XML templates escape what they insert: every other
 * format has rules of its own, which the caller applies first.
 */
export function renderTemplate(name: string, data: object): string {
  let template = compiled.get(name);
  if (!template) {
    const text = readFileSync(path.join(PACKAGE_ROOT, "templates", `${name}.hbs`), "utf8");
    template = Handlebars.compile(text, { noEscape: !/\.(html|xml)$/.test(name), strict: true });
    compiled.set(name, template);
  }
  return template(data);
}

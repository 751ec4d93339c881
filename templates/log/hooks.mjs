// Node's module hooks for the file of `validate --map`, which src/conformance/log/map.ts registers.
// They act only on that file and on what it imports, whose URLs end in the `query` of their load.
const loads = [];

export function initialize(load) {
  loads.push(load);
}

function split(url = "") {
  const load = loads.find(({ query }) => url.endsWith(query));
  return load ? { load, module: load.modules.get(url.slice(0, -load.query.length)) } : {};
}

export async function resolve(specifier, context, next) {
  const { load, module } = split(context.parentURL);
  if (!load) return next(specifier, context);
  if (specifier === "stdform") return { url: load.runtime, shortCircuit: true };
  const known = module?.imports.get(specifier);
  if (known) return { url: known + load.query, shortCircuit: true };
  const found = await next(specifier, context);
  return specifier.startsWith(".") ? { ...found, url: found.url + load.query } : found;
}

export function load(url, context, next) {
  const source = split(url).module?.code;
  return source === undefined
    ? next(url, context)
    : { format: "module", source, shortCircuit: true };
}

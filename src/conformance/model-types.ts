/** The types that `generate --target types` attaches to a model's file, for the library to infer. */

export interface ModelTypes {
  readonly state: object;
  readonly parameters: object;
  /** For each rule, the choices of its steps. */
  readonly choices: object;
}

/** What is known of a model that is given only by its path. */
export interface UnknownTypes extends ModelTypes {
  readonly state: Readonly<Record<string, unknown>>;
  readonly parameters: Readonly<Record<string, unknown>>;
  readonly choices: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

/** A model's file URL. Only the type checker sees `types`. */
export type TypedModel<Types extends ModelTypes> = URL & { readonly types?: Types };

export type RuleName<Types extends ModelTypes> = keyof Types["choices"] & string;

/** The theory of the operations on strings. Only a theory that names one of them imports it. */

export const TEXT_THEORY = "Stdform_Text";
export const TEXT_TEMPLATE = "support-text.thy";

/** Its constants are written with their theory, so that they take no name from a model. */
export const textConstant = (name: string): string => `${TEXT_THEORY}.${name}`;

export const needsTextTheory = (theory: string): boolean => theory.includes(textConstant(""));

/** Adds the import to a theory that needs it. The lines keep their numbers. */
export const withTextImport = (theory: string): string =>
  needsTextTheory(theory) ? theory.replace(/^ {2}imports .*/m, `$& ${TEXT_THEORY}`) : theory;

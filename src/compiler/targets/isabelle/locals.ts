/** The scope of bound variables in a HOL term. */
import type { Variable } from "../../ir/expr.js";
import { asciiName, type NameScope } from "../shared/names.js";

/** The variables in scope at one place. Binding gives a new one, and shadows nothing. */
export class Locals {
  constructor(
    private readonly scope: NameScope,
    private readonly lookUp: (variable: Variable) => string | undefined = () => undefined,
  ) {}

  nameOf(variable: Variable): string {
    const name = this.lookUp(variable);
    if (name === undefined) throw new Error(`the variable ${variable.name} is not in scope`);
    return name;
  }

  fresh(wanted: string): [string, Locals] {
    const scope = this.scope.inner();
    const base = asciiName(wanted);
    return [scope.claim(base, `${base}'`, `${base}''`), new Locals(scope, this.lookUp)];
  }

  /** With `variable` under a name that the caller has kept free. */
  bindAs(variable: Variable, name: string): Locals {
    const scope = this.scope.inner();
    scope.reserve(name);
    return new Locals(scope, (other) => (other === variable ? name : this.lookUp(other)));
  }

  bind(variable: Variable): [string, Locals] {
    const [name] = this.fresh(variable.name);
    return [name, this.bindAs(variable, name)];
  }

  bindAll(variables: readonly Variable[]): [string[], Locals] {
    return variables.reduce<[string[], Locals]>(
      ([names, locals], variable) => {
        const [name, inner] = locals.bind(variable);
        return [[...names, name], inner];
      },
      [[], this],
    );
  }
}

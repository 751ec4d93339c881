/** The batch kernel: runs a model's compiled rules and properties on a batch of states. */
export * from "./expander";
export * from "./property-check";

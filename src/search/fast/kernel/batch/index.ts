/** The kernel that takes a program through a batch of states. */
export * from "./expander";
export * from "./property-check";

/**
 * A thread notes an edge as its action and its target: one more than a state's number, 0 for the outside
 * of the constraint, or else the complement of a claim's place. This action ends the edges of a state.
 */
export const END_OF_STATE = -1;

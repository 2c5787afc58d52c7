package org.armagraph.codec.joint.inloop;

/**
 * What a block that has gained or lost readings keeps of the one that it replaces, so that nearly all of its predictions
 * stay as they were.
 *
 * @param means those of {@link InLoopPass#means}, which a decoder finds in the payload instead
 * @param least the lattice code that those are counted from
 */
record Amendment(StepLayout layout, int[][] means, long least) {}

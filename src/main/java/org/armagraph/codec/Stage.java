package org.armagraph.codec;

/**
 * One part of the work of a step, for all {@link Lanes}.
 *
 * <p>Stages are called from an array, which keeps the JIT from inlining them into one method. It gives up on a method
 * of more than about 45 vector operations, and boxes the rest. This is a class because such a call takes a third of the
 * time that it does through an interface.
 */
abstract class Stage {
    /** Does this part of the step whose number within the tick, times {@link Lanes#WIDTH}, is {@code at}. */
    abstract void run(Lanes lanes, int at);
}

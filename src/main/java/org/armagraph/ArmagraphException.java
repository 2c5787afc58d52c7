package org.armagraph;

import org.jspecify.annotations.Nullable;

/** A failed run or check, explained in one line. Commands exit with status 1 unless a subclass says otherwise. */
@PublicApi
public class ArmagraphException extends RuntimeException {
    public ArmagraphException(String message) {
        super(message);
    }

    public ArmagraphException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    /** Our own exception if {@code thrown} wraps one, as Spark does with a task's failure; else {@code thrown}. */
    @Internal
    public static RuntimeException unwrap(Throwable thrown) {
        for (Throwable link = thrown; link != null; link = link.getCause()) {
            if (link instanceof ArmagraphException own) {
                return own;
            }
        }
        return thrown instanceof RuntimeException unchecked
                ? unchecked
                : new ArmagraphException(thrown.toString(), thrown);
    }
}

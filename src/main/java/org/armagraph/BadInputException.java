package org.armagraph;

import org.jspecify.annotations.Nullable;

/** Bad usage or input. The message names the place, the value and the way out. Commands exit with status 2. */
@PublicApi
public final class BadInputException extends ArmagraphException {
    public BadInputException(String message) {
        super(message);
    }

    public BadInputException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}

package org.armagraph;

import org.jspecify.annotations.Nullable;

/** Stored bytes are missing, cut short or changed. */
@PublicApi
public final class CorruptArchiveException extends ArmagraphException {
    public CorruptArchiveException(String message) {
        super(message);
    }

    public CorruptArchiveException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}

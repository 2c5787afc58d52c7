package org.armagraph.archive;

import org.armagraph.ArmagraphException;
import org.armagraph.PublicApi;

/** Another writer committed while this run was reading or writing. The archive is whole, and a rerun will work. */
@PublicApi
public final class ArchiveChangedException extends ArmagraphException {
    ArchiveChangedException(String message) {
        super(message);
    }
}

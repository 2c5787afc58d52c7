package org.armagraph;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Bad usage or input. The message names the place, the value and the way out. Commands exit with status 2. */
@PublicApi
public final class BadInputException extends ArmagraphException {
    private boolean emptyTable;
    private List<List<String>> remedies = List.of();

    public BadInputException(String message) {
        super(message);
    }

    public BadInputException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    /** The refusal of a table without rows, which an append takes as nothing to do. */
    @Internal
    public static BadInputException emptyTable(String message) {
        BadInputException refusal = new BadInputException(message);
        refusal.emptyTable = true;
        return refusal;
    }

    @Internal
    public boolean isEmptyTable() {
        return emptyTable;
    }

    /**
     * Records flags that may read the refused table and lose nothing, for {@code inspect} to try.
     *
     * @param alternatives best first, each a list of {@code --flag} or {@code --flag=value}
     */
    @Internal
    public BadInputException withRemedies(List<List<String>> alternatives) {
        remedies = alternatives;
        return this;
    }

    @Internal
    public BadInputException withRemedy(String... flags) {
        return withRemedies(List.of(List.of(flags)));
    }

    /** Those of this refusal, or of the one that it wraps. */
    @Internal
    public List<List<String>> remedies() {
        return remedies.isEmpty() && getCause() instanceof BadInputException cause ? cause.remedies() : remedies;
    }
}

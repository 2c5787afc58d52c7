package org.armagraph.table.infer;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;

/**
 * The choices under which one pass reads a table. A pass also gathers evidence in a {@link FormatSniffer}, and is
 * repeated in the rare case that this calls for other choices than the first rows did.
 *
 * @param unit the type of times that are given as text, leaving the zone aside
 * @param longs whether numbers given as text are integers too large for doubles
 * @param wholeFiles whether a row's meaning depends on the rows before it, so that no file may be split
 * @param domains the untyped columns that hold no numbers
 * @param jsonKeys the keys that any JSON object has
 */
public record ParseSettings(
        TimeType unit,
        boolean monthFirst,
        boolean decimalComma,
        boolean longs,
        boolean wholeFiles,
        Map<String, Variable.Domain> domains,
        List<String> jsonKeys)
        implements Serializable {
    /** The settings for one time that stands alone. */
    static ParseSettings of(TimeType unit) {
        return new ParseSettings(unit, false, false, false, false, Map.of(), List.of());
    }
}

package org.armagraph.table.infer;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.armagraph.BadInputException;
import org.armagraph.Messages;

/** The refusals of a cell that should be a number and is none, each with the flags that would read it. */
public final class CellRefusal {
    /** What can hardly be anything but the mark of a gap: punctuation, a spreadsheet's error, or a word for it. */
    private static final Pattern GAP_MARK = Pattern.compile(
            "[-–—?*.:/#_]+|#[A-Z/0]+[!?]" + "|(?i:undefined|unavailable|unknown|missing|no ?data|nil|n[./][ade]\\.?)");

    private CellRefusal() {}

    /** For a cell in a column of a variable. */
    static String inVariable(String cell, String column) {
        String asText = "--text-column " + Messages.shellWord(column) + " to keep the column as text.";
        return Suffixed.of(cell) != null
                ? suffixed(cell, column) + "or " + asText
                : word(cell, column) + "or " + asText;
    }

    /** The flag that reads a variable with this cell, and loses nothing. */
    static String remedy(String cell, String column) {
        return GAP_MARK.matcher(cell).matches() ? "--missing=" + cell : "--text-column=" + column;
    }

    /** For a cell in a table whose columns of values all hold numbers. */
    public static BadInputException of(String cell, SignalColumns columns, int column) {
        String name = columns.names().get(column);
        if (!columns.headerTimes().isEmpty()) {
            String message = Suffixed.of(cell) != null
                    ? suffixed(cell, name) + "or --missing for this one mark."
                    : word(cell, name) + "since a table with a column for each time holds only numbers.";
            return new BadInputException(message)
                    .withRemedies(GAP_MARK.matcher(cell).matches() ? List.of(List.of(remedy(cell, name))) : List.of());
        }
        if (!columns.isWide()) {
            return new BadInputException(inVariable(cell, name)).withRemedy(remedy(cell, name));
        }
        String asVariables = "or --node-from-file if the file is one node and its columns are variables.";
        List<List<String>> remedies = new ArrayList<>();
        String message;
        if (CellShapes.isTimeOfDay(cell) && columns.time().columns().length == 1) {
            String parts = columns.names().get(columns.time().columns()[0]) + "," + name;
            remedies.add(List.of("--time-column=" + parts));
            message = place(cell, name) + " is not a number. Pass --time-column " + Messages.shellWord(parts)
                    + " if it is the time of day, " + asVariables;
        } else if (Suffixed.of(cell) != null) {
            message = suffixed(cell, name) + "--missing for this one mark, " + asVariables;
        } else {
            message = word(cell, name) + "--node-column " + Messages.shellWord(name) + " if the column holds node ids, "
                    + asVariables;
        }
        remedies.add(List.of(GAP_MARK.matcher(cell).matches() ? remedy(cell, name) : "--node-from-file"));
        return new BadInputException(message).withRemedies(remedies);
    }

    private static String place(String cell, String column) {
        return Messages.quote(cell) + " in column " + Messages.quote(column);
    }

    private static String suffixed(String cell, String column) {
        return place(cell, column) + " is a number with a suffix. Pass --suffixes drop to keep such numbers, --suffixes"
                + " missing to make them gaps, ";
    }

    private static String word(String cell, String column) {
        String flag = cell.length() > 20 ? "it to --missing" : Messages.flag("--missing", cell);
        return place(cell, column) + " is not a number. Correct it, or pass " + flag + " if it marks a gap, ";
    }
}

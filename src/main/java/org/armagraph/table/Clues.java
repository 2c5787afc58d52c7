package org.armagraph.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Words;
import org.jspecify.annotations.Nullable;

/** The first example of each {@link Clue} in a table, and the conclusions that they allow. */
final class Clues implements Serializable {
    static final List<Clue> EPOCHS =
            List.of(Clue.EPOCH_SECONDS, Clue.EPOCH_MILLISECONDS, Clue.EPOCH_MICROSECONDS, Clue.EPOCH_NANOSECONDS);

    record Example(Place place, String text) implements Serializable {
        static @Nullable Example earlier(@Nullable Example a, @Nullable Example b) {
            return a == null || (b != null && b.place.compareTo(a.place) < 0) ? b : a;
        }
    }

    private final EnumMap<Clue, Example> examples = new EnumMap<>(Clue.class);
    private transient Supplier<Place> here = () -> new Place("", 0, 0);

    /** Sets what tells the place of the cell being read. */
    void locateWith(Supplier<Place> place) {
        here = place;
    }

    boolean has(Clue clue) {
        return examples.containsKey(clue);
    }

    void see(Clue clue, String text) {
        if (!has(clue)) {
            examples.put(clue, new Example(here.get(), text));
        }
    }

    void see(Clue clue, char[] text, int from, int to) {
        if (!has(clue)) {
            see(clue, new String(text, from, to - from));
        }
    }

    void merge(Clues other) {
        other.examples.forEach((clue, example) -> examples.merge(clue, example, Example::earlier));
    }

    private boolean hasEpoch() {
        return EPOCHS.stream().anyMatch(this::has);
    }

    /** Whether times given as text are instants. */
    boolean zoned(ReadOptions options) {
        return has(Clue.OFFSET) || hasEpoch() || (options.zone != null && has(Clue.NO_OFFSET));
    }

    Conventions conventions(ReadOptions options) {
        boolean dated = has(Clue.CALENDAR) || has(Clue.COMPACT) || hasEpoch();
        TimeType unit = has(Clue.STEP) || (has(Clue.NEARLY_COMPACT) && !dated)
                ? TimeType.STEP
                : has(Clue.NANOSECONDS)
                        ? TimeType.LOCAL_NANOS
                        : dated && !has(Clue.TIME_OF_DAY) ? TimeType.DATE : TimeType.LOCAL;
        return new Conventions(
                unit,
                options.timeFormat.equals(TimeParser.MONTH_FIRST) || has(Clue.MONTH_FIRST),
                options.decimal == 0 ? has(Clue.DECIMAL_COMMA) : options.decimal == ',',
                has(Clue.LONG_INTEGER) && !has(Clue.NOT_LONG),
                has(Clue.NEEDS_WHOLE_FILE));
    }

    /** Refuses a table that the clues leave open to two readings. */
    void requireSettled(ReadOptions options, Function<Place, String> where) {
        Judge judge = new Judge(where);
        if (options.decimal == 0) {
            String wayOut = "Pass --decimal point or --decimal comma.";
            if (has(Clue.POINT_OR_THOUSANDS) || has(Clue.COMMA_OR_THOUSANDS)) {
                judge.clash(Clue.DECIMAL_POINT, "has a decimal point", Clue.DECIMAL_COMMA, "a decimal comma", wayOut);
            }
            if (!has(Clue.DECIMAL_POINT) && !has(Clue.DECIMAL_COMMA)) {
                for (Clue clue : List.of(Clue.COMMA_OR_THOUSANDS, Clue.POINT_AMONG_SEMICOLONS)) {
                    judge.doubt(clue, "may be a fraction or thousands, and no other number tells which. " + wayOut);
                }
            }
        }
        if (options.doubtfulMarks != null && conventions(options).decimalComma()) {
            throw new BadInputException("--missing " + options.doubtfulMarks
                    + " may be one mark or two, as the table has decimal commas. Write "
                    + options.doubtfulMarks.replace(',', '.') + " for one, or repeat --missing for each.");
        }
        String order = "Pass --time-format day-first or --time-format month-first.";
        judge.clash(
                Clue.DAY_FIRST, "has the day first", Clue.MONTH_FIRST, "the month first", "Write all dates one way.");
        if (!has(Clue.DAY_FIRST) && !has(Clue.MONTH_FIRST)) {
            judge.doubt(Clue.DAY_OR_MONTH, "may have the day or the month first, and no other date tells. " + order);
        }
        String format = "Correct it, or pass --time-format.";
        judge.clash(Clue.STEP, "is a plain number", Clue.CALENDAR, "a date", format);
        if (has(Clue.STEP)) {
            return;
        }
        judge.clash(Clue.NEARLY_COMPACT, "is not a valid date", Clue.COMPACT, "one", format);
        judge.clash(Clue.NEARLY_COMPACT, "is not a valid date", Clue.CALENDAR, "one", format);
        for (Clue epoch : EPOCHS) {
            judge.clash(epoch, "counts from 1970", Clue.COMPACT, "a date without separators", format);
            for (Clue finer : EPOCHS.subList(EPOCHS.indexOf(epoch) + 1, EPOCHS.size())) {
                judge.clash(epoch, "counts from 1970", finer, "a finer unit", format);
            }
        }
        for (Clue instant :
                Stream.concat(Stream.of(Clue.OFFSET), EPOCHS.stream()).toList()) {
            if (options.zone == null) {
                judge.clash(Clue.NO_OFFSET, "has no zone", instant, "one", "Name the missing zone with --time-zone.");
            }
        }
    }

    /** What was concluded or passed over, as phrases for the line that says what was detected. */
    List<String> findings(ReadOptions options) {
        List<String> found = new ArrayList<>();
        if (conventions(options).decimalComma()) {
            found.add("decimal commas");
        }
        if (has(Clue.LONG_INTEGER) && has(Clue.NOT_LONG)) {
            found.add("long integers rounded to doubles");
        }
        for (Clue clue : Clue.values()) {
            boolean reading = clue == Clue.DAY_FIRST || clue == Clue.MONTH_FIRST || EPOCHS.contains(clue);
            if (reading && has(clue) && !has(Clue.STEP)) {
                found.add(clue.name().toLowerCase(Locale.ROOT).replace('_', ' '));
            }
        }
        Example ignored = examples.get(Clue.IGNORED_COLUMNS);
        if (ignored != null) {
            found.add("columns ignored: " + ignored.text);
        }
        Example footer = examples.get(Clue.FOOTER);
        if (footer != null) {
            found.add("footer " + Words.quote(footer.text) + " ignored");
        }
        return found;
    }

    private final class Judge {
        private final Function<Place, String> where;

        Judge(Function<Place, String> where) {
            this.where = where;
        }

        void doubt(Clue clue, String complaint) {
            Example example = examples.get(clue);
            if (example != null) {
                throw new BadInputException(
                        where.apply(example.place) + ": " + Words.quote(example.text) + " " + complaint);
            }
        }

        void clash(Clue one, String first, Clue other, String second, String wayOut) {
            Example rival = examples.get(other);
            if (rival != null) {
                doubt(
                        one,
                        first + ", but " + Words.quote(rival.text) + " (" + where.apply(rival.place) + ") shows "
                                + second + ". " + wayOut);
            }
        }
    }
}

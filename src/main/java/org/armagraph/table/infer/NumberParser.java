package org.armagraph.table.infer;

import com.fasterxml.jackson.core.io.NumberInput;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.HashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.armagraph.codec.block.Block;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.rows.RowBatch;

/**
 * Reads numbers as people write them, whatever the machine's locale. A number that can be read only one way is read that
 * way. One that can be read two ways follows the {@link ParseSettings}, and leaves a {@link FormatEvidence}.
 */
public final class NumberParser {
    private static final Set<String> MISSING = Set.of("", "na", "n/a", "#n/a", "<na>", "null", "none", "mq", "\\n");
    private static final double[] POWERS = IntStream.rangeClosed(0, 15)
            .mapToDouble(i -> Double.parseDouble("1e" + i))
            .toArray();

    private static final Pattern PLAIN = Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");
    private static final Pattern WITH_POINT = form("\\.", ",");
    private static final Pattern WITH_COMMA = form(",", ".");

    /** The exact arithmetic is slow, so only the first long numbers of a partition's column are checked. */
    private static final int MOST_PRECISION_CHECKS = 1000;

    private final Set<String> words = new HashSet<>(MISSING);
    private final ParseSettings settings;
    private final FormatSniffer sniffer;
    private final double[] sentinels;
    private final RowBatch single = new RowBatch(1);
    private final ReadOptions options;

    /** Whether integers keep all their digits, whatever the other numbers of the table are. */
    private boolean exact;

    private char delimiter = ',';
    private boolean typed;
    private boolean quoted;
    private boolean integer;
    private boolean idLike;
    private long precisionChecks;

    /** Whether a sure decimal point has been noted, so that another tells nothing new. */
    private boolean pointSeen;

    public NumberParser(ReadOptions options, ParseSettings settings, FormatSniffer sniffer) {
        this.options = options;
        this.settings = settings;
        this.sniffer = sniffer;
        options.missing.forEach(mark -> words.add(mark.strip().toLowerCase(Locale.ROOT)));
        sentinels = options.missing.stream()
                .map(mark -> mark.strip().replace(',', '.'))
                .filter(NumberParser::isPlain)
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    /** Digits in groups of three (or two, as in India, before the last), then a fraction and an exponent. */
    private static Pattern form(String mark, String separator) {
        String group = "[" + separator + "'\u2019\\h]";
        return Pattern.compile("([-+]?)(\\d*|[1-9]\\d{0,2}(?:" + group + "\\d{3}){1,9}|[1-9]\\d?(?:" + group
                + "\\d\\d){1,9}" + group + "\\d{3})(?:" + mark + "(\\d*))?(?:[eEdD]([-+]?\\d+))?");
    }

    /** Says how the file is written. It is typed if a program wrote the numbers, so that 1.234 is surely a fraction. */
    public void dialect(char delimiter, boolean typed) {
        this.delimiter = delimiter;
        this.typed = typed;
    }

    /** Says whether the next cells are strings, which people may have typed even in such a file. */
    public void quoted(boolean strings) {
        quoted = strings;
    }

    /** A parser like this one for a column that has a type of its own. */
    public NumberParser exact(FormatSniffer evidence) {
        NumberParser parser = new NumberParser(options, settings, evidence);
        parser.dialect(delimiter, typed);
        parser.exact = true;
        return parser;
    }

    /** Whether the last number was written as an integer, and a long holds it. */
    public boolean wasInteger() {
        return integer;
    }

    /** Whether the last number was digits alone, with leading zeros or too many for a long. */
    public boolean wasIdLike() {
        return idLike;
    }

    /**
     * Whether a reading is one of the numbers that mark a gap. The two are compared as floats if the reading is a float,
     * or if the mark is a huge fill value, which programs print with any number of digits.
     */
    public boolean isSentinel(double value, boolean isFloat) {
        for (double sentinel : sentinels) {
            if (value == sentinel
                    || ((isFloat || Math.abs(sentinel) >= 1e20)
                            && (float) value == (float) sentinel
                            && Float.isFinite((float) value))) {
                return true;
            }
        }
        return false;
    }

    public boolean hasSentinels() {
        return sentinels.length > 0;
    }

    public boolean isMissing(String text) {
        // NOAA's mark. In lower case it is a unit.
        return words.contains(text.strip().toLowerCase(Locale.ROOT))
                || text.strip().equals("MM");
    }

    /** The number that some text stands for, or NaN. */
    public double number(String text) {
        single.clear();
        boolean read = parse(text.toCharArray(), 0, text.length(), single, single.add(0, 0));
        return read && single.states[0] != Block.NULL ? single.values[0] : Double.NaN;
    }

    /** Sets the value of a row, which is null so far. Returns false if the text is neither a number nor missing. */
    public boolean parse(char[] text, int from, int to, RowBatch out, int row) {
        if (from == to) {
            return true;
        }
        integer = idLike = false;
        if (!parsePlain(text, from, to, out, row) && !parseAny(new String(text, from, to - from).strip(), out, row)) {
            return false;
        }
        if (out.isFinite(row) && isSentinel(out.values[row], false)) {
            out.setNull(row);
        }
        return true;
    }

    /** Digits around one mark. Up to 15 of them and the power of ten are exact, so one division rounds correctly. */
    private boolean parsePlain(char[] text, int from, int to, RowBatch out, int row) {
        int first = text[from] == '-' ? from + 1 : from;
        int mark = -1;
        long digits = 0;
        for (int at = first; at < to; at++) {
            char c = text[at];
            if (c >= '0' && c <= '9') {
                digits = 10 * digits + (c - '0');
            } else if (mark < 0 && (c == '.' || c == ',')) {
                mark = at;
            } else {
                return false;
            }
        }
        int count = to - first - (mark < 0 ? 0 : 1);
        if (count > 15 && count < 40 && mark >= 0 && text[mark] == '.') {
            sniffer.see(FormatEvidence.DECIMAL_POINT, text, from, to);
            return store(new String(text, from, to - from), out, row);
        }
        if (count == 0 || count > 15) {
            return false;
        }
        int scale = mark < 0 ? 0 : to - mark - 1;
        if (mark >= 0 && !(pointSeen && text[mark] == '.' && scale != 3)) {
            if (text[mark] == ',' && exact && delimiter == ',' && mark > first + 1 && text[first] == '0') {
                return false;
            }
            scale = isDecimalMark(text, from, first, mark, to) ? scale : 0;
        }
        integer = mark < 0 && (digits != 0 || first == from);
        idLike = mark < 0 && count > 1 && text[from] == '0';
        double value = digits / POWERS[scale];
        out.set(row, first > from ? -value : value);
        return true;
    }

    /** Whether the one mark among some digits starts a fraction, as opposed to a group of thousands. Notes the evidence. */
    private boolean isDecimalMark(char[] text, int from, int first, int mark, int to) {
        boolean comma = text[mark] == ',';
        boolean doubtful = to - mark == 4
                && (comma || !typed || quoted)
                && mark > first
                && mark - first <= 3
                && text[first] != '0';
        FormatEvidence sure = comma ? FormatEvidence.DECIMAL_COMMA : FormatEvidence.DECIMAL_POINT;
        FormatEvidence unsure = comma ? FormatEvidence.COMMA_OR_THOUSANDS : FormatEvidence.POINT_OR_THOUSANDS;
        sniffer.see(doubtful ? unsure : sure, text, from, to);
        if (doubtful && delimiter == ';' && !comma) {
            sniffer.see(FormatEvidence.POINT_AMONG_SEMICOLONS, text, from, to);
        }
        sniffer.see(FormatEvidence.NOT_LONG, text, from, to);
        pointSeen |= !doubtful && !comma;
        return !doubtful || comma == settings.decimalComma();
    }

    private boolean parseAny(String cell, RowBatch out, int row) {
        String text = cell.replace('\u2212', '-').toLowerCase(Locale.ROOT);
        if (words.contains(text) || cell.equals("MM")) {
            return true;
        }
        text = text.length() > 1 && text.charAt(0) == '+' && text.charAt(1) != '-' && text.charAt(1) != '+'
                ? text.substring(1)
                : text;
        if (parsePlain(text.toCharArray(), 0, text.length(), out, row)) {
            return true;
        }
        Matcher parts = WITH_POINT.matcher(text);
        boolean comma = !parts.matches();
        if (comma && !parts.usePattern(WITH_COMMA).matches()) {
            return parseSpecial(text, out, row);
        }
        String whole = parts.group(2);
        String fraction = Objects.toString(parts.group(3), "");
        // Among commas, 0106,5 is a number of fixed width and its quality code.
        boolean pair = comma && exact && delimiter == ',' && whole.length() > 1 && whole.charAt(0) == '0';
        if (pair || (whole.isEmpty() && fraction.isEmpty())) {
            return false;
        }
        if (!comma && parts.group(4) != null && WITH_COMMA.matcher(text).matches() && text.contains(",")) {
            // Nobody groups the digits before an exponent, so 1,234e5 has a decimal comma.
            sniffer.see(FormatEvidence.DECIMAL_COMMA, cell);
            return store(text.replace(',', '.').replace('d', 'e'), out, row);
        }
        if (parts.group(3) != null || whole.indexOf(comma ? '.' : ',') >= 0) {
            sniffer.see(comma ? FormatEvidence.DECIMAL_COMMA : FormatEvidence.DECIMAL_POINT, cell);
        }
        StringBuilder plain = new StringBuilder(parts.group(1));
        whole.chars().filter(c -> c >= '0' && c <= '9').forEach(c -> plain.append((char) c));
        idLike = exact && text.equals(whole) && plain.length() == whole.length();
        if (parts.group(3) == null && parts.group(4) == null && plain.length() <= 20) {
            BigInteger digits = new BigInteger(plain.toString());
            if (digits.bitLength() < Long.SIZE) {
                integer = true;
                idLike &= text.charAt(0) == '0';
                if (digits.bitLength() > 53 && !exact) {
                    sniffer.see(FormatEvidence.LONG_INTEGER, cell);
                }
                if (settings.longs() || exact) {
                    out.setWhole(row, digits.longValue());
                } else {
                    out.set(row, digits.doubleValue());
                }
                return true;
            }
        }
        return store(plain + "." + fraction + "e" + Objects.toString(parts.group(4), "0"), out, row);
    }

    private boolean store(String plain, RowBatch out, int row) {
        sniffer.see(FormatEvidence.NOT_LONG, plain);
        out.set(row, NumberInput.parseDouble(plain, true));
        if (plain.length() > 18
                && !idLike
                && precisionChecks++ < MOST_PRECISION_CHECKS
                && out.isFinite(row)
                && isRounded(plain, out.values[row])) {
            sniffer.see(FormatEvidence.ROUNDED, plain.replaceFirst("\\.?e0$", ""));
        }
        return out.isFinite(row);
    }

    /** Whether a number has more than a double's 17 digits, and they are not just that double written out. */
    private static boolean isRounded(String plain, double value) {
        if (value == 0 || plain.length() > 400) {
            return false;
        }
        BigDecimal written = new BigDecimal(plain).stripTrailingZeros();
        return written.precision() > 17
                && new BigDecimal(value)
                                .round(new MathContext(written.precision(), RoundingMode.HALF_EVEN))
                                .compareTo(written)
                        != 0;
    }

    private boolean parseSpecial(String text, RowBatch out, int row) {
        switch (text) {
            case "nan", "-nan" -> out.set(row, Double.NaN);
            case "inf", "infinity", "∞" -> out.set(row, Double.POSITIVE_INFINITY);
            case "-inf", "-infinity", "-∞" -> out.set(row, Double.NEGATIVE_INFINITY);
            default -> {
                return false;
            }
        }
        sniffer.see(FormatEvidence.NOT_LONG, text);
        return true;
    }

    /** Whether a text is a number as programs write it. */
    public static boolean isPlain(String text) {
        return PLAIN.matcher(text).matches();
    }
}

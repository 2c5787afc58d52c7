package org.armagraph.table.infer;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.CharBuffer;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.TimeFormat;
import org.armagraph.table.TimeType;
import org.jspecify.annotations.Nullable;

/**
 * Reads times given as text, whatever the machine's zone and locale. Each cell is read by its own form and leaves
 * {@link FormatEvidence}, so that the whole column decides what a single cell cannot.
 */
public final class TimeParser {
    /** The serial number of 1970-01-01 in a spreadsheet. */
    private static final BigDecimal SERIAL_OF_1970 = BigDecimal.valueOf(25_569);

    private static final Pattern NUMBER = Pattern.compile("[-+]?\\d{1,19}([.,]\\d{1,20})?");

    /** The time that was last read, in the settings' unit. In a repeated hour it is the earlier of the two. */
    public long time;

    /** How much later the other reading of a repeated hour is, or 0. */
    public long repeat;

    private final ReadOptions options;
    private final ParseSettings settings;
    private final FormatSniffer sniffer;
    private final @Nullable DateTimeFormatter pattern;
    private final boolean countsTime;
    private final TimestampScanner stamp = new TimestampScanner();
    private char[] text = new char[32];
    private int length = -1;
    private long second;
    private int nano;

    public TimeParser(ReadOptions options, ParseSettings settings, FormatSniffer sniffer) {
        this.options = options;
        this.settings = settings;
        this.sniffer = sniffer;
        this.pattern = options.timeFormat.formatter();
        this.countsTime = List.of(TimeFormat.EPOCH_SECONDS, TimeFormat.EPOCH_MILLIS, TimeFormat.SPREADSHEET)
                .contains(options.timeFormat);
    }

    static int fullYear(int twoDigits) {
        return twoDigits + (twoDigits < 69 ? 2000 : 1900);
    }

    /** The first and last time of {@code type} that the value of a flag covers. */
    public static long[] bounds(TimeType type, String flag, String value) {
        boolean steps = type.nanos() == 0;
        ReadOptions options = ReadOptions.defaults().timeFormat((steps ? TimeFormat.STEPS : TimeFormat.AUTO).text());
        FormatSniffer sniffer = new FormatSniffer();
        TimeParser parser = new TimeParser(options, ParseSettings.of(steps ? type : TimeType.DATE), sniffer);
        boolean read = parser.parse(value) == null && !sniffer.has(FormatEvidence.DAY_OR_MONTH);
        if (!read || steps != sniffer.has(FormatEvidence.STEP) || sniffer.has(FormatEvidence.NEARLY_COMPACT)) {
            throw new BadInputException(
                    flag + " " + Messages.quote(value) + " does not fit the table's " + type.description()
                            + ". Write it as " + (steps ? "an integer." : "2024-01-31 or 2024-01-31T18:30."));
        }
        if (steps) {
            return new long[] {parser.time, parser.time};
        }
        if (sniffer.has(FormatEvidence.OFFSET) && parser.stamp.offsetSeconds != 0 && !type.isZoned()) {
            throw new BadInputException(flag + " " + Messages.quote(value) + " has an offset, but the table holds "
                    + type.description() + ". Leave the offset out.");
        }
        try {
            long floor = type.floor(parser.second, parser.nano);

            long days = value.strip().matches("\\d{4}-\\d\\d")
                    ? YearMonth.parse(value.strip()).lengthOfMonth()
                    : 1;
            long last =
                    sniffer.has(FormatEvidence.TIME_OF_DAY) ? floor : type.floor(parser.second + 86_400 * days, 0) - 1;
            return new long[] {parser.isExact(type) ? floor : floor + 1, last};
        } catch (ArithmeticException e) {
            long beyond = parser.second < 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
            return new long[] {beyond, beyond};
        }
    }

    /** The time of {@code type} that a text stands for beyond doubt, with an offset if and only if the type has a zone. */
    public static Optional<Long> exactly(TimeType type, String text) {
        FormatSniffer seen = new FormatSniffer();
        TimeParser parser = new TimeParser(ReadOptions.defaults(), ParseSettings.of(type), seen);
        boolean sure = parser.parse(text) == null
                && seen.has(FormatEvidence.CALENDAR)
                && seen.has(FormatEvidence.OFFSET) == type.isZoned()
                && Stream.of(FormatEvidence.DAY_OR_MONTH, FormatEvidence.INTERVAL)
                        .noneMatch(seen::has);
        return sure && parser.isExact(type) ? Optional.of(parser.time) : Optional.empty();
    }

    /** Whether the last time is a whole number of a type's units. */
    private boolean isExact(TimeType type) {
        return nano % type.nanos() == 0 && (type != TimeType.DATE || second % 86_400 == 0);
    }

    public @Nullable BadInputException parse(String cell) {
        String bare = cell.strip();
        return parse(bare.toCharArray(), 0, bare.length());
    }

    /** Sets {@link #time} and returns null, or says what is wrong with the text. */
    public @Nullable BadInputException parse(char[] chars, int from, int to) {
        if (length >= 0 && Arrays.equals(text, 0, length, chars, from, to)) {
            return null;
        }
        length = to - from;
        text = text.length < length ? new char[length] : text;
        System.arraycopy(chars, from, text, 0, length);
        repeat = 0;
        BadInputException fault;
        try {
            if (pattern != null) {
                byPattern(pattern);
            } else if (isSmallStep()) {
                see(FormatEvidence.STEP);
            } else if (stamp.scan(text, 0, length)) {
                byStamp();
            } else {
                byNumber();
            }
            return null;
        } catch (BadInputException e) {
            fault = e;
        } catch (DateTimeException e) {
            fault = new BadInputException("is not a valid time. Correct it, or pass --time-format.");
        } catch (ArithmeticException e) {
            fault = new BadInputException(
                    "is out of range for " + settings.unit().description() + ". Correct it, or pass --time-format.");
        }
        String cell = new String(text, 0, length);
        length = -1;
        return new BadInputException(
                cell.isEmpty()
                        ? "the time is empty. Fill it in, or remove the row."
                        : Messages.quote(cell) + " " + fault.getMessage(),
                fault);
    }

    private void see(FormatEvidence evidence) {
        sniffer.see(evidence, text, 0, length);
    }

    /** Reads the commonest kind of step, which is too short to be anything else, without making an object. */
    private boolean isSmallStep() {
        time = 0;
        for (int i = 0; i < length; i++) {
            if (i == 7 || text[i] < '0' || text[i] > '9') {
                return false;
            }
            time = 10 * time + text[i] - '0';
        }
        return length > 0 && !countsTime;
    }

    private void byPattern(DateTimeFormatter formatter) {
        TemporalAccessor fields = formatter.parse(CharBuffer.wrap(text, 0, length));
        LocalTime clock = fields.query(TemporalQueries.localTime());
        if (clock == null
                && (fields.isSupported(ChronoField.HOUR_OF_AMPM) || fields.isSupported(ChronoField.MINUTE_OF_HOUR))) {
            throw new BadInputException(
                    "has no full time of day under this --time-format. Use HH for the hours from 0 to 23.");
        }
        LocalDateTime local = LocalDate.from(fields).atTime(clock == null ? LocalTime.MIDNIGHT : clock);
        see(FormatEvidence.CALENDAR);
        if (fields.isSupported(ChronoField.INSTANT_SECONDS)) {
            see(FormatEvidence.OFFSET);
            instant(fields.getLong(ChronoField.INSTANT_SECONDS), local.get(ChronoField.NANO_OF_SECOND));
            return;
        }
        local(local.toEpochSecond(ZoneOffset.UTC), local.get(ChronoField.NANO_OF_SECOND), clock != null);
    }

    private void byStamp() {
        boolean told = options.timeFormat.isOrder();
        if (options.timeFormat.equals(TimeFormat.YEAR_FIRST) && (stamp.shortYear || stamp.yearLast)) {
            int first = stamp.day;
            stamp.day = stamp.year;
            stamp.year = first;
        }
        if (stamp.shortYear && !told) {
            throw new BadInputException(
                            "has a two-digit year. Pass --time-format day-first, month-first or year-first to read years 1969 to 2068.")
                    .withRemedies(Stream.of(TimeFormat.DAY_FIRST, TimeFormat.MONTH_FIRST, TimeFormat.YEAR_FIRST)
                            .map(order -> List.of("--time-format=" + order.text()))
                            .toList());
        }
        boolean byConvention = told || (stamp.day <= 12 && stamp.month <= 12);
        boolean swap = stamp.yearLast && (byConvention ? settings.monthFirst() : stamp.month > 12);
        int year = stamp.shortYear ? fullYear(stamp.year) : stamp.year;
        long day = LocalDate.of(year, swap ? stamp.day : stamp.month, swap ? stamp.month : stamp.day)
                .toEpochDay();
        if (stamp.yearLast && !told && stamp.day != stamp.month) {
            see(
                    stamp.day > 12
                            ? FormatEvidence.DAY_FIRST
                            : stamp.month > 12 ? FormatEvidence.MONTH_FIRST : FormatEvidence.DAY_OR_MONTH);
        }
        see(FormatEvidence.CALENDAR);
        if (stamp.isInterval) {
            see(FormatEvidence.INTERVAL);
        }
        long seconds = 86_400 * day + stamp.secondOfDay;
        if (stamp.hasOffset) {
            see(FormatEvidence.OFFSET);
            instant(seconds - stamp.offsetSeconds, stamp.nano);
            return;
        }
        local(seconds, stamp.nano, stamp.hasTime);
    }

    private void byNumber() {
        String cell = new String(text, 0, length);
        if (!NUMBER.matcher(cell).matches()) {
            throw TimePatterns.refusal(cell);
        }
        BigDecimal number = new BigDecimal(cell.replace(',', '.'));
        if (options.timeFormat.equals(TimeFormat.SPREADSHEET)) {
            serial(number);
            return;
        }
        if (countsTime) {
            epoch(number, options.timeFormat.equals(TimeFormat.EPOCH_SECONDS) ? 0 : 1);
            return;
        }
        long whole = number.toBigInteger().longValueExact();
        boolean integer = number.scale() == 0 || number.compareTo(BigDecimal.valueOf(whole)) == 0;
        boolean asStep = settings.unit().nanos() == 0;
        boolean guessed = !options.timeFormat.equals(TimeFormat.STEPS) && guess(number, whole, integer);
        // Three decimals may be a group of thousands.
        if ((asStep || !guessed) && (!integer || (number.scale() == 3 && whole != 0))) {
            throw new BadInputException(
                    "is not a whole step. If it counts seconds, pass --time-format epoch-seconds; if it is a serial date, --time-format spreadsheet.");
        }
        if (!guessed) {
            see(FormatEvidence.STEP);
        }
        time = asStep ? whole : time;
    }

    /**
     * A spreadsheet's count of days, to the millisecond. A third of a day has no end in decimals, so a fraction that a
     * whole minute or second would round to is taken as that, if it has at least the four digits that tell minutes apart.
     */
    private void serial(BigDecimal days) {
        double millis = days.subtract(SERIAL_OF_1970)
                .multiply(BigDecimal.valueOf(86_400_000))
                .doubleValue();
        double slack = days.scale() < 4 ? 0 : 43_200_000 * Math.pow(10, -days.scale());
        long unit = LongStream.of(60_000, 1000)
                .filter(coarse -> Math.abs(Math.IEEEremainder(millis, (double) coarse)) <= slack)
                .findFirst()
                .orElse(1);
        if (Math.abs(days.doubleValue()) >= 3e6) {
            throw new BadInputException("is too large for a serial date. Correct it, or drop --time-format.");
        }
        long rounded = Math.round(millis / (double) unit) * unit;
        see(FormatEvidence.CALENDAR);
        local(Math.floorDiv(rounded, 1000), Math.floorMod(rounded, 1000) * 1_000_000, rounded % 86_400_000 != 0);
    }

    /**
     * Reads a number as a compact time (yyyyMMdd[HH[mm[ss]]]) or a count from 1970, if its size suggests one. A count n
     * is in units of 1000<sup>-u</sup> seconds if 1e8 &le; n / 1000<sup>u</sup> &lt; 4.2e9, which is 1973 to 2103.
     */
    private boolean guess(BigDecimal number, long whole, boolean integer) {
        String digits = Long.toString(whole);
        int size = digits.length();
        int year = whole > 0 && size >= 8 ? Integer.parseInt(digits, 0, 4, 10) : 0;
        if (integer && size <= 14 && size % 2 == 0 && year >= (size == 10 ? 1900 : 1700) && year < 2200) {
            char[] spaced = (digits.substring(0, 8) + "T" + (size == 8 ? "00" : digits.substring(8))).toCharArray();
            if (stamp.scan(spaced, 0, spaced.length)
                    && stamp.month >= 1
                    && stamp.month <= 12
                    && YearMonth.of(year, stamp.month).isValidDay(stamp.day)) {
                see(FormatEvidence.COMPACT);
                long day = LocalDate.of(year, stamp.month, stamp.day).toEpochDay();
                local(86_400 * day + stamp.secondOfDay, 0, size > 8);
                return true;
            }
            if (size == 8 || size == 14) {
                see(FormatEvidence.NEARLY_COMPACT);
                return true;
            }
        }
        long low = 100_000_000;
        for (int unit = 0; unit < 4; unit++, low *= 1000) {
            if (whole >= low && whole / 42 < low) {
                epoch(number, unit);
                return true;
            }
        }
        return false;
    }

    /** A count from 1970 in units of 1000<sup>-unit</sup> seconds. */
    private void epoch(BigDecimal count, int unit) {
        see(FormatSniffer.EPOCHS.get(unit));
        BigDecimal seconds = count.movePointLeft(3 * unit);
        BigDecimal floor = seconds.setScale(0, RoundingMode.FLOOR);
        instant(
                floor.longValueExact(),
                seconds.subtract(floor).movePointRight(9).intValueExact());
    }

    private void local(long seconds, int fraction, boolean hasTime) {
        see(FormatEvidence.NO_OFFSET);
        if (hasTime) {
            see(FormatEvidence.TIME_OF_DAY);
        }
        TimeType unit = settings.unit();
        if (options.zone == null || unit == TimeType.DATE || unit.nanos() == 0) {
            moment(seconds, fraction);
            return;
        }
        List<ZoneOffset> offsets =
                options.zone.getRules().getValidOffsets(LocalDateTime.ofEpochSecond(seconds, 0, ZoneOffset.UTC));
        if (offsets.isEmpty()) {
            throw new BadInputException(
                    "does not exist in " + options.zone + ", whose clocks skip it. Check --time-zone.");
        }
        int first = offsets.get(0).getTotalSeconds();
        repeat = unit.floor(first - offsets.get(offsets.size() - 1).getTotalSeconds(), 0);
        moment(seconds - first, fraction);
    }

    private void instant(long seconds, int fraction) {
        see(FormatEvidence.TIME_OF_DAY);
        moment(seconds, fraction);
    }

    private void moment(long seconds, int fraction) {
        if (fraction % 1000 != 0) {
            see(FormatEvidence.NANOSECONDS);
        }
        second = seconds;
        nano = fraction;
        time = settings.unit().nanos() == 0 ? 0 : settings.unit().floor(seconds, fraction);
    }
}

package org.armagraph.table.infer;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.TimeFormat;

/** Rarer ways to write a time. They are never assumed, but a refusal proposes the one that fits. */
final class TimePatterns {
    private static final List<String> PATTERNS = List.of(
            "yyyyMMddHH:mm",
            "yyyy-MM-dd-HH[-mm[-ss]]",
            "yyyy-MM-dd:HH[:mm[:ss]]",
            "yyyy-MM-dd HH.mm",
            "yyyy-DDD['T'][ ]HH:mm[:ss]",
            "yyyy-DDD",
            "yyyy'年'M'月'd'日'[ H:mm[:ss]]",
            "HH:mm[:ss] yyyy-MM-dd",
            "ddMMMyyyy[[:][ ]HH:mm[:ss]]",
            "dd/MMM/yyyy:HH:mm:ss Z",
            "EEE MMM [ ]d HH:mm:ss yyyy",
            "EEE[,] d MMM yyyy[ HH:mm[:ss]]",
            "EEE, d MMM yyyy HH:mm:ss Z",
            "EEEE, MMMM d, yyyy[ h:mm[:ss] a]");

    /** The abbreviation of a zone, such as CST. Several zones share one, so it is never interpreted. */
    private static final Pattern ZONE = Pattern.compile("(?<= )[A-Z]{2,4}T(?= |$)");

    private TimePatterns() {}

    /** The refusal of a cell that is no time in any usual form. Its message is to follow the cell's text. */
    static BadInputException refusal(String cell) {
        Matcher zone = ZONE.matcher(cell);
        String literal = zone.find() ? " ['" + zone.group() + "']['" + otherSeason(zone.group()) + "']" : null;
        List<String> patterns = literal == null
                ? PATTERNS
                : Stream.concat(
                                Stream.of("yyyy-MM-dd HH:mm[:ss]", "yyyy/MM/dd HH:mm[:ss]", "EEE, d MMM yyyy HH:mm:ss")
                                        .map(pattern -> pattern + literal),
                                Stream.of("EEE MMM [ ]d HH:mm:ss" + literal + " yyyy"))
                        .toList();
        return patterns.stream()
                .filter(pattern -> fits(pattern, cell))
                .findFirst()
                .map(pattern -> new BadInputException("is not a time in a usual form. Pass --time-format "
                                + Messages.shellWord(pattern) + ".")
                        .withRemedy("--time-format=" + pattern))
                .orElseGet(
                        () -> new BadInputException(
                                "is not a time. Correct it, or pass --time-format, --time-column or --header-line. To keep it as a variable, pass --time-format rows."));
    }

    /** CEST for CET, EDT for EST, and the other way round. */
    private static String otherSeason(String zone) {
        String stem = zone.substring(0, zone.length() - 2);
        if (zone.matches("[CEW]ES?T")) {
            return zone.substring(0, 2) + (zone.length() == 3 ? "ST" : "T");
        }
        return stem + (zone.endsWith("ST") ? "DT" : "ST");
    }

    private static boolean fits(String pattern, String cell) {
        try {
            Objects.requireNonNull(new TimeFormat(pattern).formatter()).parse(cell, LocalDate::from);
            return true;
        } catch (DateTimeException e) {
            return false;
        }
    }
}

package org.armagraph.table.infer;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.armagraph.BadInputException;
import org.armagraph.Messages;

/** What a column may be for, with the names that people give it, best first. */
public enum ColumnRole {
    TIME(
            "time timestamp datetime dateandtime eventtime validtime observationtime timeutc utctime datetimeutc"
                    + " timestamputc dateutc dateheure horodatage zeitstempel ts date datum fecha timestep step epoch zeit day t yyyymmdd"),
    DAY("date datum fecha yyyymmdd day dateutc dategmt datelocal localdate"),
    TIME_OF_DAY("time zeit uhrzeit heure hora timeofday timeutc timegmt timelocal localtime tid tijd ora czas klo"),
    TIME_PART("year month day hour minute"),
    NODE("node nodeid station stationid sensor sensorid site siteid device deviceid meter meterid gauge gaugeid"
            + " vertex vertexid stationcode stationnumber location locationid id numero code variable series"
            + " nodename stationname sensorname name stn"),
    VALUE("value reading measurement val observation valeur wert valor"),
    VARIABLE("parameter parametercode parametername param variable element metric pollutant measure quantity field"),
    COUNTER("record recnbr recordnumber"),
    REMARK("remark remarks note notes comment comments filled"),
    LATITUDE("lat latitude breite breitengrad latitud"),
    LONGITUDE("lon longitude lng long lange langengrad longitud"),
    LEVEL("depth level lev plev height altitude layer member"),
    X("x easting xcoord posx"),
    Y("y northing ycoord posy"),
    Z("z zcoord posz"),
    SOURCE("src source from sourceid srcid fromid sourcenode fromnode origin start node1 u i"),
    TARGET("dst target to dest destination targetid dstid toid targetnode tonode end node2 v j"),
    WEIGHT("weight weights w edgeweight similarity strength"),
    DISTANCE("distance dist length cost"),
    FREQUENCY("frequency freq lambda λ eigenvalue f"),
    RESPONSE("response gain h value amplitude magnitude");

    /** Under a wrong delimiter a whole line is one name, of which only the start is worth looking at. */
    private static final int KEY_LENGTH = 1000;

    private static final Pattern IGNORED = Pattern.compile("\\([^()]*\\)|\\[[^\\[\\]]*]|[^\\p{L}\\p{N}]");
    private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]");
    /** What messages call a column without a name. Flags may do the same. */
    private static final Pattern PLACE = Pattern.compile("column ([1-9]\\d{0,6})");

    private static final Pattern INDEX = Pattern.compile("|unnamed0|index|indexlevel0");

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    private final List<String> synonyms;

    ColumnRole(String synonyms) {
        this.synonyms = List.of(synonyms.split(" ", -1));
    }

    /** Column names without their case, accents, punctuation and bracketed units. */
    public static List<String> keys(List<String> names) {
        return names.stream().map(ColumnRole::key).toList();
    }

    /** A name that is all in brackets, such as {@code [1]}, is what they hold. */
    public static String key(String name) {
        String letters =
                Normalizer.normalize(name.substring(0, Math.min(name.length(), KEY_LENGTH)), Normalizer.Form.NFD);
        String key = IGNORED.matcher(letters).replaceAll("");
        return (key.isEmpty() ? PUNCTUATION.matcher(letters).replaceAll("") : key).toLowerCase(Locale.ROOT);
    }

    /** The names that a flag lists. An entry is split at those commas that are not inside the name of a column. */
    public static List<String> split(List<String> names, List<String> entries) {
        return entries.stream().flatMap(entry -> split(names, entry).stream()).toList();
    }

    private static List<String> split(List<String> names, String entry) {
        List<String> found = new ArrayList<>();
        for (int from = 0; from <= entry.length(); ) {
            int start = from;
            int comma = (entry + ",").indexOf(',', from);
            int end = names.stream()
                    .filter(name -> entry.startsWith(name, start))
                    .mapToInt(name -> start + name.length())
                    .filter(after -> after == entry.length() || entry.charAt(after) == ',')
                    .reduce(comma, Math::max);
            String name = entry.substring(from, end);
            found.add(names.contains(name) ? name : name.strip());
            from = end + 1;
        }
        return found;
    }

    /** Whether this is the key of a name that a data frame library gives to its row labels. */
    public static boolean isIndex(String key) {
        return INDEX.matcher(key).matches();
    }

    static boolean isPlace(String label) {
        return PLACE.matcher(label).matches();
    }

    /** The column that a flag names: by its exact name, or else the only one with the same key. Otherwise -1. */
    public static int named(List<String> names, String wanted) {
        if (names.contains(wanted)) {
            return names.indexOf(wanted);
        }
        Matcher place = PLACE.matcher(wanted);
        if (place.matches()) {
            int column = Integer.parseInt(place.group(1)) - 1;
            if (column < names.size() && names.get(column).isEmpty()) {
                return column;
            }
        }
        List<String> keys = keys(names);
        int first = keys.indexOf(key(wanted));
        return first == keys.lastIndexOf(key(wanted)) ? first : -1;
    }

    /** Refuses a header in which another column has the same key as one of these, of which -1 is none. */
    public static void requireOnce(List<String> names, List<String> keys, int... columns) {
        for (int column : columns) {
            if (column >= 0 && keys.lastIndexOf(keys.get(column)) != column) {
                throw twice(names.get(column));
            }
        }
    }

    static BadInputException twice(String name) {
        return new BadInputException("two columns are named " + Messages.quote(name) + ". Rename or remove one.");
    }

    /** The column whose key is the best name for this role, or -1. */
    public int find(List<String> keys) {
        return synonyms.stream()
                .mapToInt(keys::indexOf)
                .filter(column -> column >= 0)
                .findFirst()
                .orElse(-1);
    }

    public boolean matches(String key) {
        return synonyms.contains(key);
    }
}

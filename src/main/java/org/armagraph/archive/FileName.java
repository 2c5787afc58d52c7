package org.armagraph.archive;

import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The name of a file that belongs to an archive. No file with any other name is ever read or deleted.
 *
 * <pre>
 * manifest-000007.json                         version 7
 * draft-000007-WRITER-ATTEMPT.json             a manifest that is not committed yet
 * KIND-000007-WRITER-ATTEMPT.parquet           nodes, edges, models or blocks, written for version 7
 * </pre>
 *
 * @param writer identifies the run that wrote the file; empty for a manifest
 */
record FileName(String text, String kind, long version, String writer) {
    static final String MANIFEST = "manifest";
    static final String DRAFT = "draft";

    private static final Pattern SHAPE =
            Pattern.compile("([a-z]+)-(\\d{6,18})(?:-(\\p{XDigit}{8})-\\p{XDigit}{8})?(\\..+)");

    static @Nullable FileName parse(String text) {
        Matcher parts = SHAPE.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        String writer = parts.group(3) == null ? "" : parts.group(3);
        boolean known = switch (parts.group(1)) {
            case MANIFEST -> writer.isEmpty() && parts.group(4).equals(".json");
            case DRAFT -> !writer.isEmpty() && parts.group(4).equals(".json");
            case "nodes", "edges", "models", "blocks" ->
                !writer.isEmpty() && parts.group(4).equals(".parquet");
            default -> false;
        };
        return known ? new FileName(text, parts.group(1), Long.parseLong(parts.group(2)), writer) : null;
    }

    static String manifest(long version) {
        return String.format(Locale.ROOT, "%s-%06d.json", MANIFEST, version);
    }

    /** A name that no other task, attempt or run uses. */
    static String unique(String kind, long version, String writer) {
        return String.format(
                Locale.ROOT,
                "%s-%06d-%s-%s.%s",
                kind,
                version,
                writer,
                token(),
                kind.equals(DRAFT) ? "json" : "parquet");
    }

    static String token() {
        return UUID.randomUUID().toString().substring(0, 8);
    }

    boolean is(String kind) {
        return this.kind.equals(kind);
    }
}

package org.armagraph.table.scan;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.NumberParser;
import org.jspecify.annotations.Nullable;

/** A file whose format is known. The driver makes it, and tasks read parts of it. */
public interface TableFile extends Serializable {
    InputFile file();

    /** What was detected, such as "Parquet" or "UTF-8, commas". */
    String dialect();

    /** Whether tasks may read ranges of the file's bytes apart. */
    boolean splits();

    /** Whether its cells are text, so that a sample shows how to read them. */
    default boolean isText() {
        return false;
    }

    /** Null unless {@link #records} give the positions of the signals' nodes. Equal for files that give the same. */
    default @Nullable String positions() {
        return null;
    }

    /** The bytes that tasks share out. */
    default long size() {
        return file().length();
    }

    /** What the file holds beside its table, such as titles and units, as phrases. */
    default List<String> omitted() {
        return List.of();
    }

    /** The byte at which the rows start. */
    default long start() {
        return 0;
    }

    /** Reads the signals that start from byte {@code from} to just before byte {@code to}. */
    PartitionReader.Scan scan(PartitionReader reader, Configuration hadoop, long from, long to) throws IOException;

    /** All rows, for a table of nodes or edges. */
    Records records(Configuration hadoop, FormatSniffer sniffer) throws IOException;

    /** Tells a parser how numbers are written here. Unless they are typed by people, the decimal mark is a point. */
    default void prepare(NumberParser numbers) {
        numbers.dialect(',', true);
    }
}

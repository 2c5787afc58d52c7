package org.armagraph.table.csv;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.table.scan.Compression;
import org.armagraph.table.scan.InputFile;
import org.jspecify.annotations.Nullable;

/** Where delimited text comes from: a file, or something that is shown as text, such as a worksheet. */
public interface TextSource extends Serializable {
    InputFile file();

    /** The text from a byte offset on. */
    InputStream open(Configuration hadoop, long offset) throws IOException;

    /** Whether an offset can be reached without reading all before it. */
    boolean seeks();

    /** What the text was made from by a program, with commas and decimal points. Null for a file of text. */
    default @Nullable String origin() {
        return null;
    }

    /** What else the file holds, as phrases. */
    default List<String> omitted() {
        return List.of();
    }

    /** A file of text. */
    record Stored(InputFile file, Compression compression) implements TextSource {
        @Override
        public InputStream open(Configuration hadoop, long offset) throws IOException {
            return file.content(hadoop, compression, offset);
        }

        @Override
        public boolean seeks() {
            return compression == Compression.NONE;
        }
    }
}

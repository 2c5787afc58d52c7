package org.armagraph.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;

/** One text file that a command will write, under a hidden name that is then moved into place. */
final class TextOutput {
    private final FileSystem files;
    private final Path path;

    /** Refuses a place that may not be written, before the work is done. */
    TextOutput(Configuration hadoop, String location, boolean overwrite) {
        try {
            FileSystem found = new Path(location).getFileSystem(hadoop);
            // The raw file system leaves no checksum file, which would go stale when a user edits the text.
            files = found instanceof LocalFileSystem local ? local.getRaw() : found;
            path = files.makeQualified(new Path(location));
            if (files.exists(path) && files.getFileStatus(path).isDirectory()) {
                throw new BadInputException(location + " is a folder. Name a file for the output.");
            }
            if (files.exists(path) && !overwrite) {
                throw new BadInputException(location + " already exists. Pass --overwrite to replace it.");
            }
            Path folder = path.getParent();
            while (!files.exists(folder) && !folder.isRoot()) {
                folder = folder.getParent();
            }
            if (files.getFileStatus(folder).isFile()) {
                throw new BadInputException(
                        "cannot write " + location + ": " + folder.getName() + " is a file. Choose another output.");
            }
        } catch (IOException | IllegalArgumentException e) {
            throw new BadInputException("cannot write '" + location + "': " + e.getMessage(), e);
        }
    }

    void write(String text) {
        Path staging = new Path(path.getParent(), ".armagraph-" + UUID.randomUUID());
        try {
            try {
                try (OutputStream out = files.create(staging)) {
                    out.write(text.getBytes(StandardCharsets.UTF_8));
                }
                // Only some file systems rename onto an existing file.
                if (!files.rename(staging, path) && !(files.delete(path, false) && files.rename(staging, path))) {
                    throw new IOException("it could not be moved into place.");
                }
            } finally {
                files.delete(staging, false);
            }
        } catch (IOException e) {
            throw new ArmagraphException("cannot write " + path + ": " + e.getMessage(), e);
        }
    }
}

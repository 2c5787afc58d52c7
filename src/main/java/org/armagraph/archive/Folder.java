package org.armagraph.archive;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.spark.util.SerializableConfiguration;
import org.armagraph.ArmagraphException;
import org.armagraph.BadInputException;
import org.armagraph.CorruptArchiveException;
import org.armagraph.table.Locations;
import org.jspecify.annotations.Nullable;

/** An archive's folder on a Hadoop file system. Every file operation of the package goes through here. */
final class Folder implements Serializable {
    /** A listing is not atomic, so one that overlaps a commit can miss both the old manifest and the new. */
    private static final int LISTINGS = 5;

    private final String location;
    private final Path root;
    private final SerializableConfiguration hadoop;
    private transient @Nullable FileSystem files;

    /**
     * What a folder holds.
     *
     * @param own the files with an archive's names
     * @param foreign the names of everything else, except hidden files
     * @param bytes the size of the own files
     */
    record Listing(boolean exists, List<FileName> own, List<String> foreign, long bytes) {
        /** The newest version with a manifest, or 0. */
        long version() {
            return own.stream()
                    .filter(name -> name.is(FileName.MANIFEST))
                    .mapToLong(FileName::version)
                    .max()
                    .orElse(0);
        }
    }

    Folder(Configuration hadoop, String location) {
        this.location = location;
        this.hadoop = new SerializableConfiguration(hadoop);
        this.root = Locations.qualified(hadoop, location);
    }

    private FileSystem files() throws IOException {
        if (files == null) {
            // The manifest has its own checksums, so Hadoop's .crc side files would only add clutter.
            files = Locations.system(root, hadoop.value());
        }
        return files;
    }

    /** Refuses a place where the folder cannot be made. */
    void requireRoom() {
        try {
            Locations.requireRoom(files(), location);
        } catch (IOException e) {
            throw new ArmagraphException("cannot write " + location + ": " + e.getMessage(), e);
        }
    }

    Listing list() {
        List<FileName> own = new ArrayList<>();
        List<String> foreign = new ArrayList<>();
        long bytes = 0;
        try {
            for (FileStatus status : files().listStatus(root)) {
                String name = status.getPath().getName();
                if (status.getPath().depth() == root.depth()) {
                    throw new BadInputException(location + " is a file, but an archive is a folder.");
                }
                FileName parsed = status.isDirectory() ? null : FileName.parse(name);
                if (parsed != null) {
                    own.add(parsed);
                    bytes += status.getLen();
                } else if (status.isDirectory() || !name.startsWith(".")) {
                    foreign.add(name);
                }
            }
            return new Listing(true, own, foreign, bytes);
        } catch (FileNotFoundException e) {
            return new Listing(false, own, foreign, 0);
        } catch (IOException e) {
            throw new ArmagraphException("cannot list " + location + ": " + e.getMessage(), e);
        }
    }

    /** The newest manifest, or null if there is none. */
    @Nullable
    Manifest manifest() {
        long gone = 0;
        for (int blanks = 0; blanks < LISTINGS; ) {
            Listing listing = list();
            long version = listing.version();
            if (listing.own.isEmpty()) {
                return null;
            }
            if (version <= gone) {
                blanks++;
                continue;
            }
            String name = FileName.manifest(version);
            try (InputStream in = files().open(new Path(root, name))) {
                return Manifest.parse(in.readAllBytes(), version, describe(name));
            } catch (IOException e) {
                if (!(e instanceof FileNotFoundException) && list().version() == version) {
                    throw failure("read", name, e);
                }
                gone = version;
            }
        }
        return null;
    }

    /** Reads a table whole, checks it against the manifest before parsing any of it, and hands it to {@code use}. */
    <T> T read(StoredFile file, Function<ParquetTable, T> use) {
        byte[] bytes;
        boolean longer;
        try (InputStream in = files().open(new Path(root, file.name()))) {
            bytes = in.readNBytes(file.bytes());
            longer = in.read() >= 0;
        } catch (IOException e) {
            Manifest newest = manifest();
            if (newest != null && !newest.fileNames().contains(file.name())) {
                throw new ArchiveChangedException(location
                        + " was compacted or overwritten while it was being read. Run this again; compact"
                        + " --keep-replaced lets running readers finish.");
            }
            throw e instanceof FileNotFoundException
                    ? damaged(file, "it is missing", e)
                    : failure("read", file.name(), e);
        }
        if (bytes.length < file.bytes() || longer) {
            String size = longer ? "more than " + file.bytes() : bytes.length + " of its " + file.bytes();
            throw damaged(file, "it has " + size + " bytes", null);
        }
        if (!StoredFile.checksum(bytes, bytes.length).equals(file.crc32c())) {
            throw damaged(file, "its checksum does not match", null);
        }
        try {
            ParquetTable table = ParquetTable.parse(bytes);
            if (table.rows() != file.rows()) {
                throw new IOException("it has " + table.rows() + " rows, not " + file.rows());
            }
            return use.apply(table);
        } catch (IOException | RuntimeException e) {
            throw damaged(file, String.valueOf(e.getMessage()), e);
        }
    }

    StoredFile write(String name, ParquetTable table) {
        byte[] bytes = table.toBytes();
        write(name, bytes);
        return new StoredFile(name, table.rows(), bytes.length, StoredFile.checksum(bytes, bytes.length));
    }

    void write(String name, byte[] bytes) {
        try (FSDataOutputStream out = files().create(new Path(root, name), false)) {
            out.write(bytes);
            if (out.hasCapability(StreamCapabilities.HSYNC)) {
                out.hsync();
            }
        } catch (IOException e) {
            throw failure("write", name, e);
        }
    }

    /** Renames one file, and returns false if the file system declines, as it does when {@code from} is gone. */
    boolean rename(String from, String to) {
        try {
            return files().rename(new Path(root, from), new Path(root, to));
        } catch (FileNotFoundException e) {
            return false;
        } catch (IOException e) {
            throw failure("rename", from, e);
        }
    }

    /** Makes sure that a file is gone. */
    void delete(String name) {
        try {
            Path path = new Path(root, name);
            if (!files().delete(path, false) && files().exists(path)) {
                throw new IOException("the file system declined");
            }
        } catch (IOException e) {
            throw failure("delete", name, e);
        }
    }

    /** Removes the folder itself, which the file system refuses unless it is empty. */
    void remove() {
        try {
            files().delete(root, false);
        } catch (IOException e) {
            throw failure("delete", "", e);
        }
    }

    CorruptArchiveException damaged(StoredFile file, String fault, @Nullable Throwable cause) {
        return new CorruptArchiveException(
                describe(file.name()) + " is damaged: " + fault.replaceFirst("\\.$", "") + ". Restore it from a copy.",
                cause);
    }

    private ArmagraphException failure(String verb, String name, IOException cause) {
        return new ArmagraphException("cannot " + verb + " " + describe(name) + ": " + cause.getMessage(), cause);
    }

    private String describe(String name) {
        return location + (location.endsWith("/") ? "" : "/") + name;
    }

    @Override
    public String toString() {
        return location;
    }
}

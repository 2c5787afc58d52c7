package org.armagraph.archive;

import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.util.Progressable;

/** The local file system under the scheme {@code watched}, with a hook before each operation. It renames only files. */
public final class WatchedFileSystem extends RawLocalFileSystem {
    /** Called with open, list, create, write (a file is half written), rename, renamed (just after) or delete. */
    public interface Hook {
        void before(String operation, String name) throws IOException;
    }

    public static final Hook NOTHING = (operation, name) -> {};

    private static volatile Hook hook = NOTHING;

    public static void watch(Hook next) {
        hook = next;
    }

    /** Registers the scheme, and gives a local folder's location under it. */
    public static String location(Configuration hadoop, java.nio.file.Path folder) {
        hadoop.set("fs.watched.impl", WatchedFileSystem.class.getName());
        return "watched://" + folder.toAbsolutePath();
    }

    @Override
    public URI getUri() {
        return URI.create("watched:///");
    }

    @Override
    public FileStatus[] listStatus(Path path) throws IOException {
        hook.before("list", path.getName());
        return super.listStatus(path);
    }

    @Override
    public FSDataInputStream open(Path path, int bufferSize) throws IOException {
        hook.before("open", path.getName());
        return super.open(path, bufferSize);
    }

    @Override
    public FSDataOutputStream create(
            Path path, boolean overwrite, int bufferSize, short replication, long blockSize, Progressable progress)
            throws IOException {
        hook.before("create", path.getName());
        OutputStream file = super.create(path, overwrite, bufferSize, replication, blockSize, progress);
        return new FSDataOutputStream(
                new OutputStream() {
                    @Override
                    public void write(int value) throws IOException {
                        file.write(value);
                    }

                    @Override
                    public void write(byte[] bytes, int start, int length) throws IOException {
                        file.write(bytes, start, length / 2);
                        file.flush();
                        hook.before("write", path.getName());
                        file.write(bytes, start + length / 2, length - length / 2);
                    }

                    @Override
                    public void close() throws IOException {
                        file.close();
                    }
                },
                null);
    }

    @Override
    public void setPermission(Path path, org.apache.hadoop.fs.permission.FsPermission permission) {
        // Without its native library Hadoop would start a chmod process for every file.
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
        if (pathToFile(from).isDirectory()) {
            throw new AssertionError("an archive must not rename a folder");
        }
        hook.before("rename", from.getName());
        boolean renamed = super.rename(from, to);
        hook.before("renamed", to.getName());
        return renamed;
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
        hook.before("delete", path.getName());
        return super.delete(path, recursive);
    }
}

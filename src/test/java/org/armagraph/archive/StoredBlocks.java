package org.armagraph.archive;

/** Hands the stored bytes of a block to tests in other packages. */
public final class StoredBlocks {
    private StoredBlocks() {}

    public static byte[] frame(Archive archive, BlockRef ref) {
        return row(archive, ref).frame();
    }

    public static byte[] payload(Archive archive, BlockRef ref) {
        return row(archive, ref).payload();
    }

    private static BlockRow row(Archive archive, BlockRef ref) {
        return archive.folder()
                .read(ref.file(), BlockRow::allOf)
                .get(ref.entry().row());
    }
}

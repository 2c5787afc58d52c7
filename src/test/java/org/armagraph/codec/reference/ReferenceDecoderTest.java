package org.armagraph.codec.reference;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.armagraph.archive.Archive;
import org.armagraph.archive.BlockReader;
import org.armagraph.archive.BlockRef;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.Codecs;
import org.armagraph.archive.StoredBlocks;
import org.armagraph.archive.store.LocalStore;
import org.armagraph.codec.Codec;
import org.armagraph.codec.TestBlocks;
import org.armagraph.codec.WildCase;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.TimeAndMaskCoder;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.joint.JointCodec;
import org.armagraph.codec.joint.JointPayload;
import org.armagraph.codec.joint.Kernels;
import org.armagraph.codec.joint.inloop.InLoopCodec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The page that specifies the joint codec is enough to decode it, bit for bit. */
class ReferenceDecoderTest {
    static Stream<File> goldenArchives() {
        return Stream.of(new File("src/test/resources/golden").listFiles((folder, name) -> name.startsWith("joint")))
                .sorted();
    }

    @ParameterizedTest
    @MethodSource("goldenArchives")
    void decodesGoldenArchives(File folder) {
        Configuration hadoop = new Configuration();
        hadoop.setBoolean("fs.file.impl.disable.cache", true);
        Archive archive = Archive.open(hadoop, folder.toString());
        BlockReader reader = archive.reader();
        assertThat(archive.manifest().blocks()).isNotEmpty();
        for (BlockRef ref : archive.manifest().blocks()) {
            Codec.Model model = reader.models(ref.models()).models().get(ref.tile());
            assertDecodes(
                    model, StoredBlocks.frame(archive, ref), StoredBlocks.payload(archive, ref), reader.read(ref));
        }
    }

    @Test
    void theGoldenArchivesHoldEachPayloadOfFormat2() {
        assertThat(InLoopCodec.holds(firstModel("joint-in-loop"))).isTrue();
        assertThat(JointCodec.open(firstModel("joint-mixed")).choices().mixed()).isTrue();
        assertThat(JointCodec.open(firstModel("joint-refitted-copies"))
                        .choices()
                        .refitted())
                .isTrue();
    }

    private static Codec.Model firstModel(String name) {
        Archive archive = Archive.open(new LocalStore(Path.of("src/test/resources/golden", name + ".arma")));
        return archive.reader()
                .models(archive.manifest().segments().get(0).models())
                .models()
                .get(0);
    }

    @Test
    void decodesAwkwardBlocksUnderAnyModel() {
        Random random = new Random(1);
        for (int trial = 0; trial < 40; trial++) {
            assertDecodes(new WildCase(random));
        }
    }

    @Test
    void decodesABlockSoLargeThatCountsHalveAndWavesGoUncounted() {
        Random random = new Random(2);
        assertDecodes(new WildCase(TestBlocks.of(70, 3000, (node, t) -> random.nextInt(50) == 49 ? 1 : 0), random));
    }

    @Test
    void decodesTheInLoopMode() {
        Random random = new Random(3);
        for (int trial = 0; trial < 8; trial++) {
            Block block = trial == 0 ? TestBlocks.waves(7, 100, 1) : TestBlocks.awkward(random);
            Codec codec = TestBlocks.inLoop(block, ValueType.DOUBLE, trial == 0 ? 0.25 : 5);
            Block restored = TestBlocks.roundTrip(codec, block);
            assertDecodes(codec.model(), TimeAndMaskCoder.encode(block), codec.encode(block), restored);
            long[] times = restored.times();
            Block amended = Blocks.at(
                    restored,
                    Blocks.union(
                            Arrays.stream(times)
                                    .filter(time -> random.nextInt(9) > 0)
                                    .toArray(),
                            new long[] {times[times.length - 1] + 1}));
            amended.set(0, restored.value(restored.states().length / 2));
            amended.set(amended.steps() - 1, restored.value(0));
            byte[] payload = Codecs.open(codec.model()).amend(block.frame(), codec.encode(block), amended);
            assertDecodes(codec.model(), TimeAndMaskCoder.encode(amended), payload, amended);
        }
    }

    @Test
    void decodesMixedBlocksUnderAnyModel() {
        Random random = new Random(4);
        int mixed = 0;
        for (int trial = 0; trial < 12; trial++) {
            // The first is long enough for the corrections to pause.
            Block block = trial == 0
                    ? TestBlocks.of(17, 2000, (node, t) -> random.nextInt(2))
                    : trial % 2 == 0 ? TestBlocks.meters(18, 140, trial) : TestBlocks.awkward(random);
            WildCase wild = new WildCase(block, random);
            byte[] payload = new JointPayload(wild.codec.joint(), trial % 3 == 0, Kernels.PLAIN)
                    .mixed(wild.codec.quantize(block, Kernels.PLAIN), null, block);
            if (payload != null) {
                assertDecodes(wild.model(), TimeAndMaskCoder.encode(block), payload, block);
                mixed++;
            }
        }
        assertThat(mixed).isGreaterThan(7);
    }

    private static void assertDecodes(WildCase wild) {
        assertDecodes(wild.model(), TimeAndMaskCoder.encode(wild.block), wild.payload(), wild.block);
    }

    private static void assertDecodes(Codec.Model model, byte[] frame, byte[] payload, Block block) {
        double[] expected = new double[block.states().length];
        Arrays.setAll(expected, cell -> block.states()[cell] == Block.VALUE ? block.value(cell) : Double.NaN);
        double[] values = ReferenceDecoder.decode(model.graph(), model.coefficients(), frame, payload);
        assertThat(Arrays.mismatch(values, expected))
                .as("the first cell that differs")
                .isEqualTo(-1);
    }
}

package org.armagraph.codec.joint.inloop;

import static org.armagraph.codec.TestBlocks.assertWithin;
import static org.armagraph.codec.TestBlocks.roundTrip;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.armagraph.CorruptArchiveException;
import org.armagraph.archive.Blocks;
import org.armagraph.archive.Codecs;
import org.armagraph.codec.Codec;
import org.armagraph.codec.CodedCase;
import org.armagraph.codec.TestBlocks;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.quantize.GridSurvey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InLoopCodecTest {
    private static final Block WAVES = TestBlocks.waves(10, 300, 1);
    private static final double BOUND = 0.5;

    private static CodedCase code(Block block, double bound, int formatVersion, String... option) {
        Map<String, String> options = option.length == 0 ? Map.of() : Map.of(option[0], option[1]);
        return new CodedCase(block, TestBlocks.noEdges(block.nodes()), bound, options, formatVersion);
    }

    @Test
    void isChosenAtACoarseBoundAndRestoresTheSameAtEveryEffort() {
        CodedCase usual = code(WAVES, BOUND, 2);
        Block restored = usual.restored().get(0);

        assertThat(usual.codec()).isInstanceOf(InLoopCodec.class);
        assertWithin(restored, WAVES, ValueType.DOUBLE, BOUND);
        assertThat(Arrays.stream(restored.values())
                        .mapToInt(value -> BigDecimal.valueOf(value).scale()))
                .allMatch(digits -> digits <= 1);
        for (String effort : List.of("fast", "max")) {
            assertThat(code(WAVES, BOUND, 2, "effort", effort).restored().get(0).values())
                    .isEqualTo(restored.values());
        }
    }

    @Test
    void theGridOptionAndFormat1RoundFirst() {
        double[] rounded = GridSurvey.of(WAVES)
                .choose(ValueType.DOUBLE, BOUND, null)
                .round(WAVES, BOUND)
                .values();
        for (CodedCase each : List.of(code(WAVES, BOUND, 2, "quantizer", "grid"), code(WAVES, BOUND, 1))) {
            assertThat(each.restored().get(0).values()).isEqualTo(rounded);
        }
    }

    @Test
    void leavesReadingsThatTheGridHoldsExactly() {
        Block counts =
                TestBlocks.of(WAVES.nodes(), WAVES.steps(), (node, t) -> Math.rint(WAVES.value(WAVES.cell(node, t))));
        assertThat(code(counts, 0.5, 2).restored().get(0).values()).isEqualTo(counts.values());
    }

    @Test
    void restoresNothingOutsideTheRangeOfTheReadings() {
        Block rain = TestBlocks.of(
                WAVES.nodes(), WAVES.steps(), (node, t) -> Math.max(0, WAVES.value(WAVES.cell(node, t)) - 10));
        assertThat(Arrays.stream(roundTrip(TestBlocks.inLoop(rain, ValueType.DOUBLE, BOUND), rain)
                                .values())
                        .min())
                .hasValue(0);
    }

    @Test
    void amendsABlockAtLittleCostWhenSomeReadingsChange() {
        Stored stored = Stored.of(WAVES);
        Block changed = stored.codec.restored(WAVES, stored.payload);
        assertThat(stored.amend(changed).payload.length).isLessThan(stored.payload.length + 30);
        changed.set(changed.cell(37, 101), 12);
        changed.set(changed.cell(60, 15), Double.NaN);
        changed.set(changed.cell(61, 7), Math.PI);

        assertThat(stored.amend(changed).payload.length).isLessThan(stored.payload.length + 200);
    }

    @ParameterizedTest
    @CsvSource({"0, 700", "700, 1500", "601, 625", "777, 778"})
    void deletingTimesCostsAFewBytesForEachNode(int from, int to) {
        Stored stored = Stored.of(TestBlocks.waves(10, 1500, 2));
        long[] left = Arrays.stream(stored.block.times())
                .filter(time -> time < from || time >= to)
                .toArray();
        Stored amended = stored.amend(Blocks.at(stored.block, left));

        assertThat(amended.payload.length).isLessThan(stored.payload.length * left.length / 1500 + 100 * 15);
    }

    @Test
    void anySequenceOfAmendmentsKeepsEveryValue() {
        Random random = new Random(1);
        Stored stored = Stored.of(TestBlocks.waves(4, 130, 3));
        for (int round = 0; round < 60; round++) {
            long gone = random.nextInt(150) - 10L;
            int length = random.nextInt(12);
            long[] times = LongStream.concat(
                            Arrays.stream(stored.block.times()).filter(time -> time < gone || time >= gone + length),
                            random.longs(random.nextInt(4), -10, 140))
                    .sorted()
                    .distinct()
                    .toArray();
            Block block = Blocks.at(stored.block, times);
            random.ints(8, 0, block.states().length)
                    .forEach(cell ->
                            block.set(cell, random.nextInt(4) == 0 ? Double.NaN : random.nextInt(400) / 10.0 - 20));
            stored = stored.amend(block);
        }
    }

    @Test
    void aDamagedAmendmentGivesAnErrorOrValuesButNothingElse() {
        Stored stored = Stored.of(TestBlocks.waves(3, 70, 4));
        Block block = Blocks.at(stored.block, LongStream.range(9, 73).toArray());
        block.set(block.steps() - 1, 1.5);
        byte[] payload = stored.amend(block).payload;
        int refused = 0;
        for (int at = 0; at < payload.length; at++) {
            byte[] cut = Arrays.copyOf(payload, at);
            assertThatThrownBy(() -> stored.codec.decode(cut, block.frame()))
                    .isInstanceOf(CorruptArchiveException.class);
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                byte[] changed = payload.clone();
                changed[at] ^= (byte) (1 << bit);
                try {
                    stored.codec.decode(changed, block.frame());
                } catch (CorruptArchiveException e) {
                    refused++;
                }
            }
        }
        assertThat(refused).isGreaterThan(4 * payload.length);
    }

    /** A payload and its restored block, under a codec that was opened from its stored form. */
    private record Stored(Codec codec, byte[] payload, Block block, Block frame) {
        Stored(Codec codec, byte[] payload, Block block) {
            this(codec, payload, block, block.frame());
        }

        static Stored of(Block readings) {
            Codec codec = TestBlocks.inLoop(readings, ValueType.DOUBLE, BOUND);
            return new Stored(Codecs.open(codec.model()), codec.encode(readings), roundTrip(codec, readings));
        }

        /** Fails unless every value of {@code amended} comes back. */
        Stored amend(Block amended) {
            byte[] bytes = codec.amend(frame, payload, amended);
            Block restored = codec.restored(amended, bytes);
            assertWithin(restored, amended, ValueType.DOUBLE, 0);
            return new Stored(codec, bytes, restored);
        }
    }

    @ParameterizedTest
    @CsvSource({"0.25, 0.57", "1, 0.12"})
    void reachesItsSizeOnAWeatherModel(double bound, double bits) {
        Block era5 = TestBlocks.real("era5-uk-t2m");
        CodedCase coded = new CodedCase(era5, TestBlocks.realGraph("era5-uk-t2m"), bound, Map.of(), 2);
        assertThat(coded.bits()).isLessThan(bits);
        assertWithin(coded.restored().get(0), era5, ValueType.DOUBLE, bound);
    }
}

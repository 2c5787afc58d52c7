package org.armagraph.job.encode;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.armagraph.TestSpark;
import org.armagraph.archive.Codecs;
import org.armagraph.codec.Codec;
import org.armagraph.codec.ErrorBound;
import org.armagraph.codec.TileSettings;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.BlockStack;
import org.armagraph.codec.block.ValueType;
import org.armagraph.codec.bound.Rounding;
import org.armagraph.codec.quantize.GridSurvey;
import org.armagraph.codec.variables.StackPlan;
import org.armagraph.graph.Graph;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import scala.Tuple2;

class FittingTest {
    private static final int NODES = 50;

    private static Block block(int span, int steps) {
        Block block = new Block(
                LongStream.range((long) span * steps, (span + 1L) * steps).toArray(), NODES);
        Random random = new Random(span);
        for (int cell = 0; cell < NODES * steps; cell++) {
            block.set(cell, 9 * Math.sin(cell % steps / 7.0) + random.nextGaussian());
        }
        return block;
    }

    /** In one task without a shuffle, in one task after a shuffle, and with a job for each round. */
    @ParameterizedTest
    @CsvSource({"1, 300", "3, 300", "3, 7000"})
    void everyWayGivesTheModelOfAFitOnOneThread(int spans, int steps) {
        List<Block> blocks =
                IntStream.range(0, spans).mapToObj(span -> block(span, steps)).toList();
        Graph graph = Graph.undirected(NODES, new int[0], new int[0], new double[0]);
        Rounding rounding =
                Rounding.choose(ValueType.DOUBLE, ErrorBound.absolute(0.1), GridSurvey.of(blocks.get(0)), null);
        StackPlan plan = StackPlan.ofOne(Codecs.DEFAULT, rounding, false, null);
        TileSettings settings =
                new TileSettings(graph, ValueType.DOUBLE, rounding.bound(), null, Map.of("effort", "fast"), 1, 1, 2);

        List<Integer> backwards =
                IntStream.range(0, spans).mapToObj(span -> spans - 1 - span).toList();
        JavaPairRDD<BlockKey, BlockStack> spread = JavaSparkContext.fromSparkContext(
                        TestSpark.session().sparkContext())
                .parallelize(backwards, 2)
                .mapToPair(span -> new Tuple2<>(new BlockKey(span, 0), new BlockStack(block(span, steps))));
        Codec.Model found = new Fitting(new Sample(spread, spread, 1), 1, 1)
                .fit(List.of(plan), tile -> settings)
                .get(0)
                .open()
                .codecs()
                .get(0)
                .model();

        Codec.Model expected = plan.start(settings).get(0).finish(blocks).model();
        assertThat(found.coefficients()).isEqualTo(expected.coefficients());
        assertThat(found.graph()).isEqualTo(expected.graph());
    }
}

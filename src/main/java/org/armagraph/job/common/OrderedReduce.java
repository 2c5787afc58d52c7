package org.armagraph.job.common;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/** Reductions in a fixed order. Floating-point addition is not associative, and Spark merges results as they arrive. */
public final class OrderedReduce {
    private static final int FAN_IN = 16;

    private OrderedReduce() {}

    /** Adds the second array to the first, and returns that. */
    public static double[][] add(double[][] one, double[][] other) {
        for (int row = 0; row < one.length; row++) {
            for (int k = 0; k < one[row].length; k++) {
                one[row][k] += other[row][k];
            }
        }
        return one;
    }

    /** The values in the order of their keys. */
    public static <T> List<T> sorted(Iterable<Tuple2<Integer, T>> numbered) {
        return StreamSupport.stream(numbered.spliterator(), false)
                .sorted(Comparator.comparing(Tuple2::_1))
                .map(Tuple2::_2)
                .toList();
    }

    /** Merges one value from each partition in their order, so that a rerun rounds the same way. */
    public static <T> T inOrder(JavaRDD<T> parts, Merge<T> merge) {
        if (parts.getNumPartitions() <= FAN_IN) {
            return parts.collect().stream().reduce(merge).orElseThrow();
        }
        return inOrder(
                parts.mapPartitionsWithIndex(
                                (index, own) ->
                                        List.of(new Tuple2<>(index, own.next())).iterator(),
                                false)
                        .groupBy(part -> part._1() / FAN_IN, (parts.getNumPartitions() - 1) / FAN_IN + 1)
                        .map(group -> sorted(group._2()).stream().reduce(merge).orElseThrow()),
                merge);
    }

    public interface Merge<T> extends BinaryOperator<T>, Serializable {}
}

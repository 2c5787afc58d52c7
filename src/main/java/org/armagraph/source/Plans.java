package org.armagraph.source;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.trees.TreeNode;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Product;
import scala.collection.Iterable;

/**
 * Looks into Spark's plans through the fields of their nodes. Spark's own methods for that return a {@code Seq}, which is
 * another type in Scala 2.12 than in 2.13, so one jar cannot call them under both.
 */
final class Plans {
    private Plans() {}

    /** The plan of the statement that this thread is carrying out, if any. */
    static @Nullable LogicalPlan running(SparkSession spark) {
        String id = spark.sparkContext().getLocalProperty(SQLExecution.EXECUTION_ID_KEY());
        QueryExecution execution = id == null ? null : SQLExecution.getQueryExecution(Long.parseLong(id));
        return execution == null ? null : execution.analyzed();
    }

    /** The fields of one node that are of a type, or are an option of it. */
    static <T> List<T> fields(LogicalPlan node, Class<T> type) {
        return parts(node).stream()
                .flatMap(field -> (field instanceof Option<?> option ? parts(option) : List.of(field)).stream())
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    /** All nodes and fields of a type anywhere in a plan, its subqueries included. */
    static <T> List<T> within(LogicalPlan plan, Class<T> type) {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Object> waiting = new ArrayDeque<>(List.of(plan));
        List<T> found = new ArrayList<>();
        while (!waiting.isEmpty()) {
            Object next = waiting.pop();
            if (seen.add(next)) {
                if (type.isInstance(next)) {
                    found.add(type.cast(next));
                }
                waiting.addAll(parts(next));
            }
        }
        return found;
    }

    private static List<Object> parts(Object node) {
        List<Object> parts = new ArrayList<>();
        if (node instanceof Iterable<?> items) {
            items.iterator().foreach(item -> item != null && parts.add(item));
        } else if (node instanceof TreeNode<?> || node instanceof Option<?>) {
            ((Product) node).productIterator().foreach(field -> field != null && parts.add(field));
        }
        return parts;
    }
}

package org.armagraph.source;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.execution.datasources.InsertIntoDataSourceCommand;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.sources.InsertableRelation;
import org.apache.spark.sql.sources.PrunedFilteredScan;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.armagraph.archive.spark.Serialized;
import org.armagraph.table.rows.AbstractIterator;
import org.jspecify.annotations.Nullable;

/** The same table behind Spark's first source API, which is the only one that the catalog of Spark 3.5 knows. */
final class ArchiveRelation extends BaseRelation implements PrunedFilteredScan, InsertableRelation {
    private final SQLContext context;
    private final ArchiveTable table;

    ArchiveRelation(SQLContext context, ArchiveTable table) {
        this.context = context;
        this.table = table;
    }

    @Override
    public SQLContext sqlContext() {
        return context;
    }

    @Override
    public StructType schema() {
        return table.schema();
    }

    @Override
    public boolean needConversion() {
        return false;
    }

    @Override
    @SuppressWarnings("unchecked") // Without conversion, Spark expects internal rows under the name of Row.
    public RDD<Row> buildScan(String[] columns, Filter[] filters) {
        JavaSparkContext spark = JavaSparkContext.fromSparkContext(context.sparkContext());
        if (!(table.newScanBuilder(CaseInsensitiveStringMap.empty()) instanceof ArchiveScanBuilder builder)) {
            return spark.<Row>emptyRDD().rdd();
        }
        builder.pushPredicates(Arrays.stream(filters)
                .map(Filter::toV2)
                .filter(Objects::nonNull)
                .toArray(Predicate[]::new));
        builder.pruneColumns(
                new StructType(Arrays.stream(columns).map(schema()::apply).toArray(StructField[]::new)));
        ArchiveScan scan = builder.rows();
        BatchReader.Factory factory = scan.createReaderFactory();
        List<Serialized<InputPartition>> tasks =
                Arrays.stream(scan.planInputPartitions()).map(Serialized::new).toList();
        JavaRDD<InternalRow> rows = spark.parallelize(tasks, Math.max(1, tasks.size()))
                .flatMap(task -> rows(factory.createColumnarReader(task.open())));
        return (RDD<Row>) (RDD<?>) rows.rdd();
    }

    @Override
    public void insert(Dataset<Row> rows, boolean overwrite) {
        if (overwrite
                && table.options().overwritesDynamically()
                && Plans.running(context.sparkSession()) instanceof InsertIntoDataSourceCommand insert
                && insert.logicalRelation()
                        .catalogTable()
                        .exists(entry -> entry.partitionSchema().length() > 0)) {
            throw ArchiveWrite.noPartitions();
        }
        // Spark matches the columns by position, and leaves them their names in the query.
        table.insert(
                rows.toDF(schema().fieldNames()),
                CaseInsensitiveStringMap.empty(),
                overwrite ? new Predicate[0] : null);
    }

    private static Iterator<InternalRow> rows(BatchReader reader) {
        Iterator<ColumnarBatch> batches = new AbstractIterator<>() {
            @Override
            public @Nullable ColumnarBatch produce() {
                return reader.next() ? reader.get() : null;
            }
        };
        return AbstractIterator.flatten(batches, ColumnarBatch::rowIterator);
    }
}

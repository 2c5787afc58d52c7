package org.armagraph.codec.reference;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The adaptive bits of the in-loop mode, as its page has them. Those of a level and a class are named by the two numbers. */
final class InLoopContexts {
    private final Map<String, Context> byName = new HashMap<>();

    private static final class Context {
        int count;
        int ones;
        int due;
        int probability = 32_768;
    }

    InLoopContexts() {
        for (int level = 0; level < 7; level++) {
            for (int h = 0; h <= 64; h++) {
                renew(level + " " + h);
            }
        }
    }

    private Context get(String name) {
        return byName.computeIfAbsent(name, unseen -> new Context());
    }

    int probability(String name) {
        return get(name).probability;
    }

    void count(String name, boolean bit) {
        Context context = get(name);
        context.count++;
        context.ones += bit ? 1 : 0;
        if (context.count > context.due || (bit && context.ones <= 16)) {
            renew(name);
        }
    }

    private void renew(String name) {
        Context context = get(name);
        if (context.count > 1024) {
            context.count = (context.count + 1) / 2;
            context.ones = (context.ones + 1) / 2;
        }
        float share = (context.ones + 0.5f) / (context.count + 1);
        if (Character.isDigit(name.charAt(0))) {
            int h = Integer.parseInt(name.substring(2));
            List<Context> levels = IntStream.range(0, 7)
                    .mapToObj(level -> get(level + " " + h))
                    .toList();
            float prior = (levels.stream().mapToInt(each -> each.ones).sum() + (1 + h) / 32f)
                    / (levels.stream().mapToInt(each -> each.count).sum() + 4);
            share = (context.ones + 64 * prior) / (context.count + 64);
        }
        context.probability = Math.max(1, Math.min(65_535, (int) (65_536 * share)));
        context.due = context.count + context.count / 16;
    }
}

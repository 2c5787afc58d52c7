package org.armagraph.linalg;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Finds the kernels written with the Vector API, which is there only under {@code --add-modules jdk.incubator.vector}. */
public final class Simd {
    private Simd() {}

    /**
     * Whether this JVM has the vector module, and the optimising compiler, without which vector code is far slower than
     * plain loops. HotSpot calls itself an emulated client under {@code -XX:TieredStopAtLevel=1}.
     */
    public static boolean available() {
        return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()
                && !System.getProperty("java.vm.info", "").contains("emulated-client");
    }

    /** Whether the processor fuses multiplying and adding. Where it does not, {@code fma} is computed in decimals. */
    public static boolean fusesProducts() {
        try {
            HotSpotDiagnosticMXBean options = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return options != null
                    && Boolean.parseBoolean(options.getVMOption("UseFMA").getValue());
        } catch (IllegalArgumentException notHotSpot) {
            return false;
        }
    }

    /**
     * The vectorised implementation of {@code type}, or {@code fallback} without the vector module.
     *
     * @param name the simple name of a public class with a public no-argument constructor, in the package of {@code type}
     */
    public static <T> T load(Class<T> type, String name, T fallback) {
        if (!available()) {
            return fallback;
        }
        try {
            return Class.forName(type.getPackageName() + "." + name)
                    .asSubclass(type)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("the build lacks " + name, e);
        }
    }
}

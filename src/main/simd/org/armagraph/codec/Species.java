package org.armagraph.codec;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The vectors of the joint codec: as wide as this machine's, up to the number of {@link Lanes}. */
final class Species {
    static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED.length() <= Lanes.WIDTH
            ? FloatVector.SPECIES_PREFERRED
            : FloatVector.SPECIES_512;
    static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
    static final int LANES = FLOATS.length();

    private Species() {}
}

package dev.pilgrim.sample;

import java.text.Normalizer;
import java.util.Locale;

/** Titles as a catalogue files them: without a leading article, accents or punctuation. */
final class SortTitles {
    private SortTitles() {}

    static String of(String title) {
        return Normalizer.normalize(title, Normalizer.Form.NFD)
                .toLowerCase(Locale.ROOT)
                .replaceFirst("^(the|an?) ", "")
                .replaceAll("[^\\p{L}\\p{N} ]", "");
    }
}

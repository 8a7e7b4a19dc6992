package dev.pilgrim.internal.plan;

import dev.pilgrim.internal.status.Entry;
import java.util.List;

/** The scripts that a run will take, in order, and what the user should know about them. */
public record Plan(List<Entry> entries, List<String> warnings) {}

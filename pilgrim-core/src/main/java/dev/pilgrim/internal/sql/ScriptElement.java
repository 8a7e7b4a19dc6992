package dev.pilgrim.internal.sql;

/** A part of a split script: a statement or a marker. */
public sealed interface ScriptElement permits SqlStatement, Marker {}

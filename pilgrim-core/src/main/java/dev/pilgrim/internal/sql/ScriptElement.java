package dev.pilgrim.internal.sql;

/** What a script is split into. */
public sealed interface ScriptElement permits SqlStatement, Marker {}

package dev.pilgrim.commands;

/** How a report is written. */
enum Format {
    TEXT,
    JSON,
    HTML,
    SARIF,
    MERMAID
}

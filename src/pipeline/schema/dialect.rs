//! Telling the DDL of another database from SQLite's.

/// What only that dialect writes, in capitals.
const MARKS: &[(&str, &[&str])] = &[
    (
        "MySQL",
        &[
            "ENGINE=",
            "ENGINE =",
            "AUTO_INCREMENT",
            "/*!",
            "DEFAULT CHARSET",
            "LOCK TABLES",
            "ENUM(",
            "UNIQUE KEY",
        ],
    ),
    (
        "SQL Server",
        &[
            "[DBO]",
            " DBO.",
            "\nGO\n",
            "IDENTITY(",
            "IDENTITY (",
            "(MAX)",
            "CLUSTERED",
            "ANSI_NULLS",
        ],
    ),
    (
        "PostgreSQL",
        &[
            "PG_CATALOG",
            " PUBLIC.",
            "OWNER TO",
            "::",
            "NEXTVAL(",
            "SEARCH_PATH",
            "AS IDENTITY",
            "CREATE EXTENSION",
            "CREATE TYPE",
            "NOW()",
        ],
    ),
    ("Oracle", &["VARCHAR2(", "TABLESPACE", "SYSDATE", "NOCACHE"]),
];

/// Advice, if the text is in another dialect.
pub(super) fn advice(text: &str) -> Option<String> {
    let text = text.to_uppercase();
    let counts = MARKS
        .iter()
        .map(|(name, marks)| (marks.iter().filter(|mark| text.contains(**mark)).count(), name));
    let (_, name) = counts.filter(|(count, _)| *count > 0).max_by_key(|(count, _)| *count)?;
    Some(format!(
        "this looks like {name}'s dialect; give SQLite's, as its shell prints it with `.schema`"
    ))
}

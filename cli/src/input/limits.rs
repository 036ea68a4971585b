//! Every limit on input. Past one, a reader refuses the file at once.

/// The bytes in one file.
pub const FILE_BYTES: usize = 512 << 20;
/// The rows of a table or a history export.
pub const ROWS: usize = 10_000_000;
/// The columns of a table.
pub const COLUMNS: usize = 10_000;
/// The cells of a table.
pub const CELLS: usize = 100_000_000;
/// The bytes in a column name, label, category, entity id or IRI.
pub const NAME_BYTES: usize = 4_096;
/// The individuals of an ontology.
pub const INDIVIDUALS: usize = 10_000_000;
/// The triples of an ontology and its imports.
pub const TRIPLES: usize = 50_000_000;
/// The bytes in the different IRIs and literals of an ontology, once prefixes are expanded.
pub const TERM_BYTES: usize = 1 << 30;
/// The levels of XML elements, of class expressions as written, and of brackets in a `.conf` file.
pub const NESTING: usize = 256;
/// The bytes that the class expressions of an ontology take once shared parts are copied.
pub const EXPRESSION_BYTES: usize = 256 << 20;
/// The entities that an XML file declares.
pub const ENTITIES: usize = 1_000;
/// The bytes that one XML entity expands to.
pub const ENTITY_BYTES: usize = 4_096;
/// How many times its own size a file may grow as XML entities expand.
pub const ENTITY_GROWTH: usize = 20;
/// The files of an ontology and its imports.
pub const IMPORTS: usize = 256;

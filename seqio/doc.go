// Package seqio reads sequences and time series as streams. Compression (gzip,
// bgzip, zstd, xz, bzip2) and a Unicode byte-order mark are recognised by
// content, and lines may end in LF, CRLF or CR.
//
// An error gives the line and the cause, but not the name of the file. After
// an error other than [io.EOF], every call returns that error again.
//
// # Sequences
//
// A [Reader] reads FASTA, FASTQ, GenBank, EMBL, UniProt text, 2bit, the segments
// of GFA, and the FASTA of GFF3. A record or a line of any length takes
// constant memory; only the names are kept, to find duplicates. FASTQ follows
// Cock et al., "The Sanger FASTQ file format for sequences with quality
// scores", and may be wrapped; its qualities are checked and dropped.
//
// # Series
//
// A [SeriesReader] reads NumPy's .npy and text separated by commas, tabs,
// semicolons, bars or blanks. Bare numbers, one a line or all on one line, are
// one series. A price table gives its adjusted close, else its close. In any
// other table each numeric column is a series. A column named ticker, symbol or
// name splits a table into series. Parquet, Arrow IPC, workbooks and JSON are read
// too; a column that they declare to be an index or text is no series unless it is chosen.
//
// Numbers may have currency signs, grouped digits, a decimal comma, a suffix K,
// M, B or T, or parentheses for a minus; 5% is 0.05. An empty cell, NA, N/A,
// NaN, null, None, #N/A, ".", "-" and "?" are gaps. Times may be ISO 8601, dates
// in figures or with the month's name, a date column beside a time column,
// YYYYMMDD, or seconds to nanoseconds since 1970. A time without a zone is UTC.
//
// A row may take 128 MiB and have 2,097,152 columns; a sole line of numbers has
// no limit. A cell such as 01/02/2024 or 1,234 is settled by the next 32 MiB of
// the file, or else needs [SeriesOptions].
package seqio

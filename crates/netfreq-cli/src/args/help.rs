//! The longer texts of `--help` and the manual page.

pub const ABOUT: &str = "\
Finds the significant repeated strings of a corpus by their net frequency.

An occurrence of a repeated string is net when extending it by one symbol, to the left or to the \
right, gives a string that occurs only once. A string's net frequency is the number of its net \
occurrences. Unlike a plain count, it gives no credit for being part of a longer repeat.

Exit status: 0 done, 1 failed, 2 wrong usage.";

pub const EXAMPLES: &str = "\
Examples:
  netfreq phrases speeches/
  netfreq dedup train.jsonl.gz -o clean.jsonl.gz
  echo rstkstcastarstast | netfreq explain st -
  netfreq unique --both-strands --kmer 36 --format bed genome.fa.gz";

pub const PHRASES: &str = "\
It is `top --by score` with the choices made, and prints that command. Symbols are Unicode words, or \
characters for Chinese, Japanese, Thai and the like. Case is folded, punctuation is a gap, each line \
of plain text is a document unless it is hard-wrapped, copies of documents are dropped, and a phrase \
has two symbols or more. Of a table it reads the column with the most text. A flag overrides its choice.

Examples:
  netfreq phrases book.txt
  netfreq phrases -n 200 --stop-words stop.txt --columns string,freq,score reviews.csv
  netfreq phrases --exclude jieba-dict.txt --encoding gbk news/
  netfreq phrases --break-at '[0-9]+' app.log";

pub const TOP: &str = "\
Examples:
  netfreq top --unit word --lowercase --break-at-punctuation --min-len 4 speeches/
  netfreq top -n 100 --break-at-punctuation --min-len 4 --encoding gbk news.txt
  netfreq top --unit u16 --separator 50256 --min-len 8 train.bin";

pub const ALL: &str = "\
Examples:
  netfreq all corpus.txt -o strings.tsv
  netfreq all --min-nf 2 --format jsonl --field body dump.jsonl.zst
  netfreq all --field review reviews.csv --format parquet -o strings.parquet
  netfreq all --both-strands --supermaximal --columns doc,start,strand,len,nf genome.fa.gz
  netfreq all --shard 3/64 corpus.nfi -o part-03.tsv";

pub const QUERY_USAGE: &str = "\
netfreq query [OPTIONS] <STRING> <INPUT>...
       netfreq query [OPTIONS] -e <STRING>... <INPUT>...
       netfreq query [OPTIONS] -f <FILE> <INPUT>...";

pub const QUERY: &str = "\
Examples:
  netfreq query 'on the other hand' --unit word speeches/
  netfreq query -e GATTACA -e TTAGGG genome.fa
  netfreq query -f candidates.txt corpus.nfi";

pub const OCCURRENCES: &str = "\
Examples:
  netfreq occurrences --docs line sentences.txt
  netfreq occurrences --min-len 200 --format bed genome.fa -o repeats.bed";

pub const SPANS: &str = "\
A window is --min-len symbols without a gap. It is a copy if it also starts earlier (--keep first), \
anywhere else (--keep none), or in the inputs of --against. A span is a maximal range that copies cover.

Examples:
  netfreq spans --columns doc,start,end,source_doc,source_start train.jsonl
  netfreq spans --unit word --min-len 13 --field question test.jsonl --against train/ --against-field text
  netfreq spans --both-strands --keep none --min-len 1000 --format bed genome.fa";

pub const DEDUP: &str = "\
It cuts what `netfreq spans` lists. Plain text, JSONL and token files keep their format, encoding and \
compression, and every byte outside the cuts. Other formats become JSONL with doc and text.

Examples:
  netfreq dedup train.jsonl.gz -o clean.jsonl.gz
  netfreq dedup --unit word --lowercase --drop-above 0.5 crawl/ -o clean/
  netfreq dedup --unit u16 --separator 50256 train.bin --against test.bin -o clean.bin";

pub const UNIQUE: &str = "\
A minimal unique substring occurs once, while all its proper substrings repeat. --format bedgraph \
gives each position the length of the shortest unique string that starts there, or 0 if there is none.

Examples:
  netfreq unique --unit word --columns doc,start,string book.txt
  netfreq unique --both-strands --kmer 36 --format bed genome.fa -o mappable.bed
  netfreq unique --both-strands --format bedgraph genome.fa -o unique.bedgraph";

pub const WATCH: &str = "\
Each report is what `netfreq top` gives for the window, with a first column at: the symbols read so \
far. Gaps are no symbols. On a terminal one table is redrawn.

Examples:
  tail -f app.log | netfreq watch - --unit word --docs line --break-at '[0-9]+' --window 100000 --every 1000
  netfreq watch --unit word --min-len 2 --window 20000 --every 5000 --format jsonl novel.txt";

pub const EXPLAIN: &str = "\
Examples:
  echo rstkstcastarstast | netfreq explain st -
  netfreq explain --unit word 'the united states' speeches/";

pub const STATS: &str = "\
Columns:
  n            symbols, gaps not counted
  sigma        distinct symbols
  documents    documents
  strings      strings with positive net frequency
  occurrences  net occurrences
  N            total length of the strings
  L            total length of the net occurrences

Examples:
  netfreq stats corpus.txt
  netfreq stats --max-len 35 --format jsonl corpus.txt
  netfreq stats --plot lengths.svg genome.fa";

pub const INDEX: &str = "\
Examples:
  netfreq index --unit word --lowercase speeches/ -o speeches.nfi
  netfreq index --text-only crawl/ -o crawl.nfi";

pub const VERIFY: &str = "\
Example:
  netfreq verify speeches.nfi";

pub const COMPLETIONS: &str = "\
Examples:
  netfreq completions bash > ~/.local/share/bash-completion/completions/netfreq
  netfreq completions fish > ~/.config/fish/completions/netfreq.fish";

pub const MAN: &str = "\
Examples:
  netfreq man | man -l -
  netfreq man > ~/.local/share/man/man1/netfreq.1";

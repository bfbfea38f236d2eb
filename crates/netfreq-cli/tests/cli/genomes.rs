use super::*;

/// An inverted repeat of 12 bases, with a gap and a masked stretch between its arms.
const GENOME: &str = ">chr1 first\nGGATTCAGCTCANNacgCATGAGCTGAATCCA\n>chr2\nTTGACC\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.fa", GENOME);
    sandbox
}

#[test]
fn an_inverted_repeat_shows_in_every_command() {
    let sandbox = sandbox();
    sandbox.stdout("netfreq index --both-strands g.fa -o g.nfi");
    for input in ["--both-strands g.fa", "g.nfi"] {
        let run = |command: &str| sandbox.stdout(&format!("netfreq {command} {input}"));
        let row = "all --min-len 10 --supermaximal --columns string,nf,freq,doc,start,end,strand";
        assert_eq!(
            run(&format!("{row} --format csv --no-header")),
            "GGATTCAGCTCA,2,2,chr1,0,12,+\n"
        );
        assert_eq!(
            run("top -n 1 --by len --columns len,strand --format jsonl"),
            "{\"len\":12,\"strand\":\"+\"}\n"
        );
        assert_eq!(
            run("occurrences --min-len 10 --format bed"),
            "chr1\t0\t12\tGGATTCAGCTCA\nchr1\t19\t31\tTGAGCTGAATCC\n"
        );
        assert_eq!(
            run("query --no-header --columns nf,freq -e tgagctgaatcc -e GGATTCAGCTCA"),
            "2\t2\n2\t2\n"
        );
        assert_eq!(
            run("spans --min-len 10 --no-header --columns start,end,source_start,source_strand"),
            "19\t31\t2\t-\n"
        );
        assert_eq!(run("stats --no-header --columns n,documents"), "36\t2\n");
        assert_eq!(run("unique --kmer 10 --format bed"), "chr1\t14\t32\t18\n");
        let explained = run("explain GGATTCAGCTCA");
        assert!(
            explained.contains("19 -") && explained.contains("T[GGATTCAGCTCA]TGCGT"),
            "{explained}"
        );
        let shards = [0, 1, 2].map(|index| run(&format!("all --shard {index}/3")));
        assert_eq!(shards.concat(), run("all"));
    }
    assert_eq!(sandbox.stdout("netfreq all --min-len 10 --no-header g.fa"), "");
    let cut = sandbox.stdout("netfreq dedup --both-strands --min-len 10 g.fa");
    assert!(cut.contains("\"GGATTCAGCTCANNacgCAA\""), "{cut}");
}

#[test]
fn a_reference_is_searched_for_both_strands_whatever_it_holds() {
    let sandbox = sandbox();
    sandbox.write("read.fa", ">read\nGGTCAA\n");
    sandbox.stdout("netfreq index g.fa -o one.nfi && netfreq index --both-strands g.fa -o two.nfi");
    for reference in ["g.fa", "one.nfi", "two.nfi"] {
        let spans = format!(
            "netfreq spans --min-len 6 --no-header read.fa --against {reference} --columns source_doc,source_strand"
        );
        assert_eq!(sandbox.stdout(&format!("{spans} --both-strands")), "chr2\t-\n");
        assert_eq!(sandbox.stdout(&spans), "");
    }
}

#[test]
fn a_bedgraph_has_every_position() {
    let sandbox = sandbox();
    sandbox.write("s.fa", ">s\nAACnnGaT\n");
    let bedgraph =
        |options| sandbox.stdout(&format!("netfreq unique --format bedgraph s.fa {options}"));
    assert_eq!(
        bedgraph(""),
        "s\t0\t2\t2\ns\t2\t3\t1\ns\t3\t5\t0\ns\t5\t6\t1\ns\t6\t7\t2\ns\t7\t8\t1\n"
    );
    assert_eq!(bedgraph("--both-strands --soft-masked gap"), "s\t0\t2\t2\ns\t2\t8\t0\n");
}

#[test]
fn what_has_no_meaning_is_refused() {
    let sandbox = sandbox();
    sandbox.write("protein.fa", ">p\nMKVLE\n");
    sandbox.write("lines.txt", "ACGT\nACGT\n");
    sandbox.stdout("netfreq index g.fa -o one.nfi");
    for (line, status, part) in [
        ("all --both-strands paper.txt", 1, "paper.txt: at 0, 'r' is no base"),
        ("all --both-strands protein.fa", 1, "--alphabet dna"),
        ("all --both-strands lines.txt", 1, "--docs line"),
        ("all --both-strands --unit word lines.txt", 2, "--unit word"),
        ("all --both-strands --alphabet any g.fa", 2, "--alphabet any"),
        ("all --both-strands one.nfi", 2, "built without it"),
        ("all --soft-masked gap --lowercase lines.txt", 2, "--soft-masked gap"),
        ("all --format bedgraph g.fa", 2, "netfreq unique"),
        ("spans --format bedgraph g.fa", 2, "netfreq unique"),
        ("unique --format bedgraph --bin 5 g.fa", 2, "--kmer"),
        ("unique g.fa --against g.fa", 2, "--kmer"),
        ("unique --kmer 3 --format bedgraph g.fa --against g.fa", 2, "--against"),
        ("spans --in-every g.fa", 2, "--against"),
        ("spans --in-every --keep none g.fa --against g.fa", 2, "--keep"),
        ("unique --format bedgraph --columns doc g.fa", 2, "--columns"),
        ("unique --kmer 0 g.fa", 2, "--kmer"),
    ] {
        sandbox.fails(&format!("netfreq {line}"), status, part);
    }
}

#[test]
fn a_reference_is_read_as_2bit_and_without_its_indexes() {
    let sandbox = Sandbox::new();
    sandbox.write("g.2bit", include_bytes!("../cases/files/g.2bit"));
    let repeats = "chr1\t0\t8\tGATTACAG\nchr1\t7\t15\tGATTACAG\n";
    sandbox.stdout(r"mkdir ref && printf '>chr1\nGATTACAGATTACAGG\n' > ref/g.fa && printf '@HD\tVN:1.0 GATTACA\n' | tee ref/g.dict ref/g.fa.fai ref/g.fa.ann && tar cf ref.tar ref");
    for input in ["ref", "ref/*", "ref.tar"] {
        let Outcome { stdout, stderr, .. } =
            sandbox.run(&format!("netfreq occurrences --no-header --min-len 7 {input}"));
        assert_eq!(stdout, repeats);
        assert!(stderr.contains("index of a FASTA file"), "{stderr}");
    }
    let direct = sandbox.stdout("netfreq all --both-strands g.2bit");
    for command in [
        "gzip < g.2bit | netfreq all --both-strands -",
        "netfreq all --both-strands --unit byte g.2bit",
    ] {
        assert_eq!(sandbox.stdout(command), direct, "{command}");
    }
    assert!(sandbox.stdout("netfreq dedup --min-len 7 g.2bit").contains("GATTACA"));
    sandbox.fails("head -c 43 g.2bit | netfreq stats -", 1, "ends too early");
    sandbox.fails("netfreq dedup --unit byte g.2bit", 2, "2bit");
}

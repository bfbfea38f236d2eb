use netfreq_io::WordList;

use super::*;

fn entries(bytes: impl AsRef<[u8]>) -> Result<String, Error> {
    let (file, mut list) = (tempfile::NamedTempFile::new().unwrap(), WordList::default());
    std::fs::write(&file, bytes).unwrap();
    list.read(&file, &ReadOptions::new())?;
    Ok(Vec::from_iter(list.entries()).join("|"))
}

#[test]
fn lists_are_read_as_people_save_them() {
    for (file, expected) in [
        ("\u{FEFF}the\r\n\r\n of \r\nnew york", "the|of|new york"),
        ("the\t120\nnew york\t3\tnoun\n", "the|new york"),
        ("北京 3 ns\n云计算 5\n创新办 i\n凱特琳\n", "北京|云计算|创新办|凱特琳"),
        ("the 120\nnew york 3\nroute 66 2\n", "the|new york|route 66"),
        ("the\nof\nroute 66\n", "the|of|route 66"),
        ("the,120\nof,80\n", "the|of"),
        ("boeing 747\n", "boeing 747"),
        ("boeing 747\t\nroute 66\t\n", "boeing 747|route 66"),
        ("string,nf,freq\nthank you,4,5\nper cent,2,3\n", "string,nf,freq|thank you|per cent"),
        ("the, of,a\n", "the|of|a"),
        ("i    | subject\nme\n", "i|me"),
        ("", ""),
    ] {
        assert_eq!(entries(file).unwrap(), expected);
    }
    let utf16 = Vec::from_iter("\u{FEFF}é\r\n的".encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(entries(utf16).unwrap(), "é|的");
    assert_eq!(entries(gzip(b"a\nb\n")).unwrap(), "a|b");
    let chinese = "我们\n他们\n这个\n因为\n所以\n但是\n已经\n可以\n";
    let gbk = encoding_rs::GBK.encode(chinese).0;
    assert_eq!(entries(gbk).unwrap(), chinese.trim().replace('\n', "|"));
    assert!(entries(PNG).unwrap_err().to_string().contains("no list of words"));
}

use super::*;

fn saved(bytes: impl AsRef<[u8]>) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    file
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Table, String> {
    Table::read(saved(bytes).path(), &TableOptions::default()).map_err(|error| error.to_string())
}

fn row(id: i128, name: &str, color: [u8; 3], alpha: Option<f32>) -> Row {
    Row { id: SegmentId(id), name: name.into(), color: Some(color), alpha }
}

#[test]
fn one_table_saved_many_ways_reads_the_same() {
    let plain = "id,name,r,g,b,a\n7,\"Noyau, médian\",255,0,16,0.5\n1200,µ,0,128,0,\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let ways: Vec<Vec<u8>> = vec![
        plain.into(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")).into(),
        plain.replace('\n', "\r").into(),
        utf16(&format!("\u{feff}{plain}"), u16::to_le_bytes),
        utf16(plain, u16::to_be_bytes),
        plain.chars().map(|c| c as u8).collect(),
        "sep=;\nAtlas;;\n\nIDX;Name;Red;Green;Blue;Opacity;\n7;Noyau, médian;255;0;16;0,5;\n;;;\n1.200;µ;0;128;0\n".into(),
        "Colour\tAlpha\tLabel\tSegment ID\n#FF0010\t50%\tNoyau, médian\t7.0\n#008000\tNA\tµ\t1200".into(),
        "Index,2024\n label , name , R , G , B , A\n 7 , \"Noyau, médian\" , 255 , 0 , 16 , 5e-1\n'1200,µ,0,128,0\n".into(),
        ",id,name,r,g,b,a\n0,7,\"Noyau, médian\",255,0,16,\"0,5\"\n# \"note\n1,=\"1200\",µ,0,128,0,\n".into(),
        "# id,name,r,g,b,a\n7.0e+00,\"Noyau, médian\",2.55e+02,0,16,.5\n1200,µ,0,128,0,nan\n".into(),
        "7,\"Noyau, médian\",255,0,16,0.5\n1200,µ,0,128,0\n".into(),
        "id   name  r g b a\n7  \"Noyau, médian\" 255 0 16 0.5\n1200\tµ 0 128 0\n".into(),
    ];
    let expected = [row(7, "Noyau, médian", [255, 0, 16], Some(0.5)), row(1200, "µ", [0, 128, 0], None)];
    for way in ways {
        assert_eq!(
            read(&way).map(|table| table.rows).as_deref(),
            Ok(&expected[..]),
            "{}",
            String::from_utf8_lossy(&way)
        );
    }
}

#[test]
fn other_programs_tables_keep_their_own_meaning_of_the_last_column() {
    let vast = "% VAST Lite extended segmentation color file\n% Columns: Nr flags red1\n\
                3 65536  10 20 30 0  1 2 3 0  5 6 7  2 0 0 0  3  0 0 0 9 9 9  \"Left lobe\"\n";
    for (text, name, alpha) in [
        (
            "# IDX -R- -G- -B- -A-- VIS MSH LABEL\n  3  10 20 30  0.25  1 0  \"Left lobe\"\n",
            "Left lobe",
            Some(0.25),
        ),
        ("3\t10\t20\t30\t1\t0\t1\t\"Left lobe\"\n", "Left lobe", Some(0.0)),
        ("3 10 20 30 1 1 1 \"12\"\n", "12", Some(1.0)),
        ("#No. Label Name:   R G B A\n\n3   Left-lobe \t 10  20  30  0 # note\n", "Left-lobe", None),
        ("#No.\tLabel\tR\tG\tB\tA\n3\tLeft-lobe\t10\t20\t30\t0\n", "Left-lobe", None),
        ("# FreeSurfer\n3 Left-lobe 10 20 30 0 2\n", "Left-lobe", None),
        ("# FreeSurfer\n3 Left-lobe 10 20 30 100\n", "Left-lobe", None),
        ("# Color table file a.txt\n# 1 values\n3 'Lobe 2' 10 20 30 51\n", "Lobe 2", Some(0.2)),
        ("3 Left_lobe 10 20 30 255\n", "Left_lobe", Some(1.0)),
        (
            "\"LabelValue\",\"Name\",\"Color_R\",\"Color_G\",\"Color_B\",\"Color_A\"\n3,\"x\",10,20,30,51\n",
            "x",
            Some(0.2),
        ),
        (vast, "Left lobe", None),
    ] {
        assert_eq!(read(text).map(|table| table.rows), Ok(vec![row(3, name, [10, 20, 30], alpha)]), "{text}");
    }
}

#[test]
fn ids_keep_all_their_digits() {
    let table = read("id,parent\n18446744073709551615,9007199254740993\n-9223372036854775808,1\n").unwrap();
    assert_eq!([table.rows[0].id.0, table.rows[1].id.0], [u64::MAX.into(), i64::MIN.into()]);
    assert_eq!(table.columns[0].values, Values::Texts(vec!["9007199254740993".into(), "1".into()]));
}

#[test]
fn further_columns_are_numbers_or_text() {
    let table = read("id;Length [µm];Kind\n1;1.234,5;axon\n2;−2,25;5\n3;1.000;\n").unwrap();
    assert_eq!(
        table.columns[0],
        Column { title: "Length [µm]".into(), values: Values::Numbers(vec![1234.5, -2.25, 1000.0]) }
    );
    assert_eq!(table.columns[1].values, Values::Texts(vec!["axon".into(), "5".into(), String::new()]));
}

#[test]
fn what_is_wrong_or_ambiguous_names_its_line_and_cause() {
    for (text, line, cause) in [
        ("id,r,g,b\n1,2,3,4\n\n2,300,0,0\n", 4, "0 to 255"),
        ("id,r,g,b,a\n1,2,3,4,0,5\n", 2, "6 cells stand under 5"),
        ("id,r,g,b,a\n1,2,3,4,50\n", 2, "0 to 1"),
        ("id,r,g,b\n1,2,3\n", 2, "missing"),
        ("id,r,g\n1,2,3\n", 1, "no column b"),
        ("id,name\n1,a\n1,b\n", 3, "also on line 2"),
        ("id,name\n8.64691E+17,a\n", 2, "rounded"),
        ("id,name\n18446744073709551616,a\n", 2, "64 bits"),
        ("id,name\n1.5,a\n", 2, "whole"),
        ("id,name\n1,a\n2,\"b\n3,\"c\"\n", 3, "never closed"),
        ("id;size\n1;1,234\n", 2, "grouped thousands"),
        ("index,label,name\n0,5,a\n", 1, "both hold the ids"),
        ("thing,b,g,r\n1,2,3,4\n", 1, "call that column id"),
        ("id,color\n1,19399\n", 2, "not a colour"),
        ("1 a 1 2 3 100\n", 1, "FreeSurfer"),
    ] {
        let error = read(text).expect_err(text);
        assert!(error.starts_with(&format!("line {line}:")) && error.contains(cause), "{text}: {error}");
    }
    assert!(read("").unwrap_err().contains("no table"));
    assert!(read(b"PK\x03\x04").unwrap_err().contains("save it as CSV"));
}

#[test]
fn options_settle_what_is_ambiguous() {
    let options = TableOptions {
        encoding: Some("windows-1251".into()),
        id_column: Some("Key".into()),
        decimal: Some(','),
    };
    let table = Table::read(saved(b"key;id;name;size\n4;9;\xff;1,234\n").path(), &options).unwrap();
    assert_eq!((table.rows[0].id.0, table.rows[0].name.as_str()), (4, "я"));
    assert_eq!(table.columns[1].values, Values::Numbers(vec![1.234]));
    assert!(table.warnings.is_empty());
    assert!(read(b"id,name\n1,\xff\n").unwrap().warnings[0].contains("windows-1252"));
}

#[test]
fn written_names_stay_text_and_return() {
    for (name, cell) in [
        ("=1+1", "'=1+1"),
        ("-x, \"y\"", "\"'-x, \"\"y\"\"\""),
        ("007", "'007"),
        ("2/3", "'2/3"),
        ("SEPT2", "'SEPT2"),
        ("'=a", "''=a"),
        ("Layer 2/3", "Layer 2/3"),
    ] {
        assert_eq!(csv_text(name), cell);
        assert_eq!(read(format!("id,name\n1,{cell}\n")).unwrap().rows[0].name, name);
    }
}

#[test]
fn box_lists_come_as_lines_or_tables() {
    for text in [
        "Boxes\n# first\n-1:4, 2:5, 3 : 6\n\n",
        "box\n\"-1:4,2:5,3:6\"\n",
        "x;y;z\n-1:4;2:5;3:6\n",
        "name,box\n,\"-1:4,2:5,3:6\"\n",
        "X min\tY min\tZ min\tX max\tY max\tZ max\n-1\t2\t3\t4.0\t5\t6\n",
    ] {
        let (boxes, _) = read_boxes(saved(text).path()).expect(text);
        assert_eq!(boxes.into_iter().map(|listed| listed.ranges).collect::<Vec<_>>(), [[-1..4, 2..5, 3..6]]);
    }
    for (text, cause) in [
        ("0:1,0:1,0:1\n0:1,5:2,0:1\n", "line 2: the box's y range 5:2 is reversed"),
        ("0,1,0,1,0,1", "not a box"),
        ("", "no box"),
    ] {
        let error = read_boxes(saved(text).path()).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains("x0:x1,y0:y1,z0:z1"), "{error}");
    }
}

#[test]
fn damaged_tables_never_panic() {
    let pieces = [
        "id", "r,g,b", "x0", "box", ",", ";", "\t", " ", "\n", "\n", "\"", "#", "1", "2 3 4", "0,5", "é",
        "e", "-", ":", "'", "(", ")", "\u{a0}",
    ];
    let file = saved("");
    let mut state = 1u64;
    let mut accepted = 0;
    for _ in 0..5000 {
        let text: String = (0..24)
            .map(|_| {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                pieces[(state >> 33) as usize % pieces.len()]
            })
            .collect();
        std::fs::write(&file, text).unwrap();
        accepted += usize::from(Table::read(file.path(), &TableOptions::default()).is_ok());
        accepted += usize::from(read_boxes(file.path()).is_ok());
    }
    assert!(accepted < 2500, "noise is mostly refused");
}

#[test]
fn names_read_the_same_however_their_letters_are_stored() {
    let russian = "Первичная моторная кора";
    let japanese = "一次運動野のニューロン";
    for (bytes, name) in [
        ("Co\u{302}te\u{301}\u{a0}a".as_bytes().to_vec(), "Côté a"),
        (["Côté médian".as_bytes(), b"\xff"].concat(), "Côté médian\u{fffd}"),
        (encoding_rs::WINDOWS_1251.encode(russian).0.into_owned(), russian),
        (encoding_rs::SHIFT_JIS.encode(japanese).0.into_owned(), japanese),
        (b"#1 axon".to_vec(), "#1 axon"),
    ] {
        let table = read([b"```\nname,id\n", &bytes[..], b",12\n```\n"].concat()).unwrap();
        assert_eq!(table.rows[0].name, name);
        assert_eq!(table.warnings.is_empty(), std::str::from_utf8(&bytes).is_ok());
    }
}

#[test]
fn a_stray_word_among_numbers_is_reported() {
    let table = read("id,size\n1,１２\n2,#DIV/0!\n3,5\n").unwrap();
    assert!(table.warnings[0].starts_with("line 3: in column `size`, `#DIV/0!` is not a number"));
}

#[test]
fn a_name_that_looks_like_a_heading_is_a_name() {
    let table = read("1 10 20 30 1 1 1 \"Liver, segment\"\n2 10 20 30 1 1 1 \"\"\n").unwrap();
    assert_eq!(
        table.rows,
        [row(1, "Liver, segment", [10, 20, 30], Some(1.0)), row(2, "", [10, 20, 30], Some(1.0))]
    );
}

#[test]
fn names_in_the_first_column_may_look_like_headings_or_comments() {
    for (text, name) in [
        ("name\tid\nSegment 1\t1\nglia\t2\n", "Segment 1"),
        ("\"name\",\"id\"\n\"#1 axon\",\"1\"\n\"glia\",\"2\"\n", "#1 axon"),
        ("name,note,id\n#1 axon,\"a, b\",1\n#remark,\"unclosed\nglia,\"c\",2\n", "#1 axon"),
    ] {
        let rows = read(text).unwrap().rows;
        let found: Vec<_> = rows.iter().map(|row| (row.id.0, row.name.as_str())).collect();
        assert_eq!(found, [(1, name), (2, "glia")], "{text}");
    }
}

#[test]
fn only_some_of_freesurfer_s_rows_need_a_type_of_tissue() {
    let table = read("3 Left-lobe 10 20 30 0 2\n4 Added 40 50 60 0 # by us\n").unwrap();
    assert_eq!(table.rows, [row(3, "Left-lobe", [10, 20, 30], None), row(4, "Added", [40, 50, 60], None)]);
}

#[test]
fn colours_have_no_thousands() {
    assert!(read("id;rgb;volume\n1;255,128,100;1,234\n").unwrap_err().contains("grouped thousands"));
    let table = read("id;r;g;b;a\n1;10,000;20;30;1,000\n").unwrap();
    assert_eq!(table.rows, [row(1, "", [10, 20, 30], Some(1.0))]);
}

#[test]
fn a_small_file_cannot_describe_a_huge_table() {
    let header = |columns: usize| format!("id{}\n", ",x".repeat(columns - 1));
    assert_eq!(read(header(1 << 14) + "1,2\n").unwrap().columns.len(), (1 << 14) - 1);
    let wide = read(format!("id,x\n1{}\n", ",".repeat(1 << 14)));
    assert_eq!(wide.unwrap_err(), "line 2: a table may have at most 16384 columns");
    let short_rows: String = (0..5000).map(|id| format!("{id},1\n")).collect();
    assert_eq!(
        read(header(1 << 14) + &short_rows).unwrap_err(),
        "line 4098: a table may have at most 2^26 cells"
    );
}

#[test]
fn a_comment_may_start_like_a_colour_unless_colours_come_first() {
    for text in [
        "3 a 1 2 3 0\n#104 was \"dropped\n#decade old\n",
        "id,name,r,g,b\n#104,b,4,5,6\n3,a,1,2,3\n",
        "name,id,rgb\na,3,#010203\n#104 was dropped, see notes, page two\n# b,4,#040506\n",
        "colour,name,id\n# note\n#010203,\"a\",3\n",
    ] {
        assert_eq!(read(text).map(|table| table.rows), Ok(vec![row(3, "a", [1, 2, 3], None)]), "{text}");
    }
}

#[test]
fn colours_written_with_decimals_may_run_to_one() {
    for text in ["id,r,g,b\n3,1.0,0.0,1.0\n", "id,rgb\n3,\"(1.0, 0, 1)\"\n", "id,rgb\n3,[255. 0. 255.]\n"] {
        let table = read(text).unwrap();
        assert_eq!(table.rows, [row(3, "", [255, 0, 255], None)], "{text}");
        assert_eq!(table.warnings.is_empty(), text.contains("255"), "{text}");
    }
}

#[test]
fn alpha_without_colours_is_a_measurement_unless_it_can_be_opacity() {
    for (text, alpha, titles, warns) in [
        ("id,alpha\n1,12\n", None, "alpha", false),
        ("id,A\n1,-0.5\n", None, "A", false),
        ("id,A\n1,left\n", None, "A", false),
        ("id,A,alpha,opacity\n1,30,90,0.5\n", Some(0.5), "A alpha", false),
        ("id,name,alpha\n1,x,0.5\n", Some(0.5), "", false),
        ("id,alpha,beta\n1,0.5,2\n", Some(0.5), "alpha beta", true),
        ("id,A\n1,255\n", Some(1.0), "A", true),
    ] {
        let table = read(text).unwrap();
        let found: Vec<&str> = table.columns.iter().map(|column| column.title.as_str()).collect();
        assert_eq!((table.rows[0].alpha, found.join(" ").as_str()), (alpha, titles), "{text}");
        assert_eq!(table.warnings.iter().any(|warning| warning.contains("both as opacity")), warns, "{text}");
    }
    for text in ["id,opacity\n1,12\n", "id,color,alpha\n1,red,12\n"] {
        assert!(read(text).unwrap_err().contains("not from 0 to 1"), "{text}");
    }
}

#[test]
fn an_infinite_number_is_missing() {
    for cell in ["inf", "-Inf", "+INF", "Infinity", "−∞", "-nan", "-1.#IND"] {
        let table = read(format!("id,ratio\n1,{cell}\n2,2.5\n")).unwrap();
        assert_eq!(format!("{:?}", table.columns[0].values), "Numbers([NaN, 2.5])", "{cell}");
    }
}

#[test]
fn columns_that_share_a_heading_are_reported_if_they_differ() {
    assert!(read("id,size,size\n1,2,3\n").unwrap().warnings[0].contains("headed `size`"));
    assert!(read("id,size,size\n1,2,2\n").unwrap().warnings.is_empty());
}

#[test]
fn a_spreadsheet_s_error_starts_no_comment() {
    let table = read("ratio,id\n#DIV/0!,1\n#REF!,2\n").unwrap();
    assert_eq!(table.rows.iter().map(|row| row.id.0).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn a_column_of_hex_codes_gets_back_the_zeros_that_a_spreadsheet_dropped() {
    let table = read("id,color_hex_triplet\n1,FF0010\n2,19399\n").unwrap();
    assert_eq!(table.rows[1], row(2, "", [0x01, 0x93, 0x99], None));
    assert!(matches!(&table.warnings[..], [only] if only.contains("line 3") && only.contains("#019399")));
}

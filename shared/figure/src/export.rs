//! Values at points, as files that other programs read.

/// A name, and a value for each point.
pub type Column<'a> = (&'a str, &'a [f64]);

/// A table of x, y and the columns. A value that is not finite leaves its cell empty.
pub fn csv(points: &[[f64; 2]], columns: &[Column]) -> String {
    let mut text = "x,y".to_owned();
    text.extend(columns.iter().map(|(name, _)| format!(",{}", identifier(name))));
    text.push('\n');
    for (i, point) in points.iter().enumerate() {
        let row = point.iter().chain(columns.iter().map(|(_, values)| &values[i]));
        text += &row.map(|&value| number(value, "")).collect::<Vec<_>>().join(",");
        text.push('\n');
    }
    text
}

/// A VTK unstructured grid, for ParaView and meshio. A value that is not finite becomes NaN.
pub fn vtu(points: &[[f64; 2]], triangles: &[[u32; 3]], columns: &[Column]) -> String {
    const VTK_TRIANGLE: &str = "5";
    let coordinates = array(
        r#"type="Float64" NumberOfComponents="3""#,
        points.iter().map(|[x, y]| format!("{x:?} {y:?} 0")),
    );
    let connectivity = array(
        r#"type="Int64" Name="connectivity""#,
        triangles.iter().map(|[a, b, c]| format!("{a} {b} {c}")),
    );
    let offsets =
        array(r#"type="Int64" Name="offsets""#, (1..=triangles.len()).map(|i| (3 * i).to_string()));
    let types =
        array(r#"type="UInt8" Name="types""#, triangles.iter().map(|_| VTK_TRIANGLE.into()));
    let field = |(name, values): &Column| {
        let attributes = format!(r#"type="Float64" Name="{}""#, identifier(name));
        array(&attributes, values.iter().map(|&value| number(value, "nan")))
    };
    let fields: String = columns.iter().map(field).collect();
    let shown = columns.first().map(|(name, _)| identifier(name)).unwrap_or_default();
    format!(
        r#"<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">
<UnstructuredGrid>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>
{coordinates}</Points>
<Cells>
{connectivity}{offsets}{types}</Cells>
<PointData Scalars="{shown}">
{fields}</PointData>
</Piece>
</UnstructuredGrid>
</VTKFile>
"#,
        points.len(),
        triangles.len(),
    )
}

/// A table of some named columns against a `variable`, from each value of that and its row.
pub fn series(
    variable: &str,
    names: &[&str],
    rows: impl Iterator<Item = (f64, Vec<f64>)>,
) -> String {
    let mut text = identifier(variable);
    text.extend(names.iter().map(|name| format!(",{}", identifier(name))));
    for (time, row) in rows {
        text += &format!("\n{time:?}");
        text.extend(row.iter().map(|&value| format!(",{}", number(value, ""))));
    }
    text + "\n"
}

/// ParaView's list of the file at each time.
pub fn pvd(frames: &[(f64, String)]) -> String {
    let escaped = |c: char| match c {
        '<' | '>' | '&' | '"' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        _ => c.to_string(),
    };
    let entry = |(time, name): &(f64, String)| {
        let name: String = name.chars().map(escaped).collect();
        format!("<DataSet timestep=\"{time:?}\" file=\"{name}\"/>\n")
    };
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n{}\
         </Collection>\n</VTKFile>\n",
        frames.iter().map(entry).collect::<String>()
    )
}

fn array(attributes: &str, rows: impl Iterator<Item = String>) -> String {
    let rows: String = rows.map(|row| row + "\n").collect();
    format!("<DataArray {attributes} format=\"ascii\">\n{rows}</DataArray>\n")
}

/// The shortest text that reads back as `value`.
fn number(value: f64, missing: &str) -> String {
    if value.is_finite() { format!("{value:?}") } else { missing.to_owned() }
}

/// `name` without anything that XML or a spreadsheet would act on.
fn identifier(name: &str) -> String {
    name.replace(|c: char| !c.is_alphanumeric(), "_")
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINTS: [[f64; 2]; 3] = [[0.0, 0.0], [1.5, 0.0], [0.1, -1e-9]];
    const U: [f64; 3] = [1.0 / 3.0, f64::INFINITY, -2e30];

    #[test]
    fn csv_keeps_every_digit_and_holds_no_spreadsheet_formula() {
        let expected = "x,y,_u_1\n0.0,0.0,0.3333333333333333\n1.5,0.0,\n0.1,-1e-9,-2e30\n";
        assert_eq!(csv(&POINTS, &[("=u,1", &U)]), expected);
    }

    #[test]
    fn a_series_has_a_row_for_each_time_and_its_files_keep_their_names() {
        assert_eq!(
            series(
                "t",
                &["u_1", "u_2"],
                [(0.0, vec![1.0, f64::NAN]), (0.5, vec![2.0, 3.0])].into_iter()
            ),
            "t,u_1,u_2\n0.0,1.0,\n0.5,2.0,3.0\n"
        );
        assert!(
            pvd(&[(0.5, "R&D \"1\".vtu".into())])
                .contains(r#"timestep="0.5" file="R&#38;D &#34;1&#34;.vtu""#)
        );
    }

    #[test]
    fn vtu_lists_cells_and_values() {
        let text = vtu(&POINTS, &[[0, 2, 1]], &[("<u>", &U)]);
        for part in [
            r#"NumberOfPoints="3" NumberOfCells="1""#,
            "\"connectivity\" format=\"ascii\">\n0 2 1\n<",
            "\"offsets\" format=\"ascii\">\n3\n<",
            "\"_u_\" format=\"ascii\">\n0.3333333333333333\nnan\n-2e30\n<",
        ] {
            assert!(text.contains(part), "{part} is not in {text}");
        }
    }
}

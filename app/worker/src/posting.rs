//! Sends the page a picture, or a file of its numbers.

use gfnet_figure::export::{csv, vtu};
use gfnet_scene::Word;
use gfnet_scene::protocol::{Picture, Reply, Table};

use crate::grid::Field;
use crate::host::Attachment;
use crate::picture::Pixels;
use crate::task::Work;

impl Work<'_> {
    pub fn post_picture(
        self,
        (picture, rgba, pixels): (Picture, Vec<[u8; 4]>, Pixels),
        is_figure: bool,
    ) {
        let buffers = [Attachment::Bytes(rgba.as_flattened()), Attachment::Floats(&pixels.values)];
        let reply = if is_figure { Reply::Figure } else { Reply::Picture };
        self.device.channel.host.post(reply(Box::new(picture)), &buffers);
    }

    pub fn post_table(self, field: &Field, table: Table) {
        // Through text, so that the digits that an `f32` lacks are not written.
        let widen = |value: &f32| value.to_string().parse().unwrap_or(f64::NAN);
        let values: Vec<f64> = field.values.iter().map(widen).collect();
        let columns = [(self.job.show.word(), &values[..])];
        let text = match table {
            Table::Csv => csv(&field.mesh.points, &columns),
            Table::Vtu => vtu(&field.mesh.points, &field.mesh.triangles, &columns),
        };
        let host = &self.device.channel.host;
        host.post(Reply::Exported(table), &[Attachment::Bytes(text.as_bytes())]);
    }
}

//! A [`SummedRegion`] is the part of a picture from which pixels may be taken. A summed-area table counts its pixels in
//! any rectangle.

use super::candidates::ExemplarPixel;
use super::filter::{filled, from_fn, half_size, height, row, width};
use crate::base::{Grid, Size, Window};

#[derive(Clone, Debug)]
pub struct SummedRegion {
    members: Grid<bool>,
    /// A summed-area table, with a row and a column of zeros in front.
    sums: Grid<u32>,
}

impl SummedRegion {
    pub fn new(members: Grid<bool>) -> Self {
        let stride = width(&members) + 1;
        let mut sums = filled(Size::new(members.size.width + 1, members.size.height + 1), 0);
        for y in 0..height(&members) {
            let (above, below) = sums.cells[y * stride..].split_at_mut(stride);
            let mut in_row = 0;
            for ((sum, above), &member) in below[1..stride].iter_mut().zip(&above[1..]).zip(row(&members, y)) {
                in_row += u32::from(member);
                *sum = above + in_row;
            }
        }
        Self { members, sums }
    }

    pub fn size(&self) -> Size {
        self.members.size
    }

    pub fn members(&self) -> &Grid<bool> {
        &self.members
    }

    #[inline]
    pub fn contains(&self, pixel: ExemplarPixel) -> bool {
        pixel.within(self.size()) && self.members.cells[pixel.index(width(&self.members))]
    }

    /// How many pixels of a rectangle belong to the region. The rectangle may reach beyond the picture.
    #[inline]
    pub fn count(&self, [left, top]: [isize; 2], size: Size) -> usize {
        let [x0, x1] = [left, left + size.width as isize].map(|x| x.clamp(0, self.size().width as isize) as usize);
        let [y0, y1] = [top, top + size.height as isize].map(|y| y.clamp(0, self.size().height as isize) as usize);
        let (upper, lower) = (row(&self.sums, y0), row(&self.sums, y1));
        ((lower[x1] - lower[x0]) - (upper[x1] - upper[x0])) as usize
    }

    pub fn count_in(&self, window: Window) -> usize {
        self.count([window.left as isize, window.top as isize], window.size)
    }

    /// Whether it holds the whole of a rectangle.
    #[inline]
    pub fn holds(&self, corner: ExemplarPixel, size: Size) -> bool {
        self.count([corner.x as isize, corner.y as isize], size) == size.area()
    }

    /// The top left corners of all the rectangles of `size` that it holds within `window`, row by row.
    pub fn corners(&self, window: Window, size: Size) -> impl Iterator<Item = ExemplarPixel> {
        let corners =
            ExemplarPixel::all(window.size).map(move |pixel| pixel.moved(window.left as isize, window.top as isize));
        corners.filter(move |&corner| self.holds(corner, size))
    }

    /// Whether it holds enough squares of `side` within `window` that they are not all much the same.
    pub fn has_room(&self, window: Window, side: u32) -> bool {
        self.corners(window, Size::square(side)).nth((side as usize).pow(2) / 9).is_some()
    }

    pub fn pixels(&self) -> impl Iterator<Item = ExemplarPixel> {
        ExemplarPixel::all(self.size()).zip(&self.members.cells).filter_map(|(pixel, &member)| member.then_some(pixel))
    }

    /// The pixels of the next coarser level whose children all belong to the region.
    pub fn halved(&self) -> Self {
        let (last_x, last_y) = (width(&self.members) - 1, height(&self.members) - 1);
        Self::new(from_fn(half_size(self.size()), |x, y| {
            let pair = |y: usize| row(&self.members, y)[2 * x] && row(&self.members, y)[last_x.min(2 * x + 1)];
            pair(2 * y) && pair(last_y.min(2 * y + 1))
        }))
    }
}

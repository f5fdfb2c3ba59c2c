//! Lowers rows, tables and arrays. In the workspace, a list is its elements' vectors side by side,
//! and each interleaved vector has a list of its own.

use tetra_runtime::Primitive;

use super::lower::{Lanes, Lowering};
use super::{Access, Address, Area, Class, Home, Instruction};
use crate::compiler::ir::{Array, Node, Table, Value};

fn vector_at(offset: usize) -> Address {
    Address { area: Area::Workspace, access: Access::Lanes, offset: offset as u32, index: None }
}

impl Lowering<'_> {
    /// Returns the offset of this many new vectors.
    pub fn reserve(&mut self, vectors: usize) -> usize {
        self.code.workspace_words += vectors * self.code.width;
        self.code.workspace_words - vectors * self.code.width
    }

    pub fn read(&mut self, class: Class, is_varying: bool, address: impl Fn(usize) -> Address) -> Lanes {
        let to = self.registers(class, Home::Single, is_varying);
        self.copies(is_varying)
            .for_each(|copy| self.emit(Instruction::Read { to: to.copy(copy), address: address(copy) }));
        to
    }

    fn write(&mut self, from: Lanes, is_varying: bool, address: impl Fn(usize) -> Address) {
        self.copies(is_varying)
            .for_each(|copy| self.emit(Instruction::Write { from: from.copy(copy), address: address(copy) }));
    }

    fn row(&self, row: usize) -> impl Fn(usize) -> Address + use<> {
        let (width, interleave) = (self.code.width, self.code.interleave);
        move |copy| vector_at((row * interleave + copy) * width)
    }

    pub fn read_row(&mut self, row: usize) -> Lanes {
        self.read(Class::Float, true, self.row(row))
    }

    pub fn write_lanes(&mut self, row: usize, lanes: Lanes) {
        let word = self.as_word(lanes);
        self.write(word, true, self.row(row));
    }

    pub fn write_row(&mut self, row: usize, value: Value) {
        let lanes = self.value(value);
        self.write_lanes(row, lanes);
    }

    /// The address of an element of a list at `offset`. A list that all vectors share has no `stride`.
    fn element(&mut self, offset: usize, stride: usize, index: Value) -> impl Fn(usize) -> Address + use<> {
        let width = self.code.width;
        let known = self.function.constant(index).map(|index| index as usize * width);
        let index = known.is_none().then(|| {
            let (mut index, shift) = (self.value(index), self.word(width.ilog2()));
            if width > 1 {
                index = self.apply(Primitive::ShiftLeft, Class::Int, &[index, shift]);
            }
            let lane = self.given(Class::Int, Home::LaneNumbers);
            if index.is_varying { self.apply(Primitive::IntAdd, Class::Int, &[index, lane]) } else { index }
        });
        let access = if index.is_some_and(|index| index.is_varying) { Access::Gather } else { Access::Lanes };
        move |copy| Address {
            access,
            index: index.map(|index| index.copy(copy)),
            ..vector_at(offset + copy * stride * width + known.unwrap_or(0))
        }
    }

    pub fn store_table(&mut self, value: Value, table: Table) {
        let (elements, width) = (&self.function.tables[table], self.code.width);
        let is_varying = self.schedule.levels.is_varying(value);
        let offset = self.reserve(self.copies(is_varying).len() * elements.len());
        self.tables.insert(value, offset as u32);
        for (position, &element) in elements.iter().enumerate() {
            let lanes = self.value(element);
            self.write(lanes, is_varying, |copy| {
                vector_at(offset + (copy * elements.len() + position) * width)
            });
        }
    }

    pub fn pick(&mut self, table: Value, index: Value, class: Class) -> Lanes {
        let Node::Table(elements) = *self.function.node(table) else {
            unreachable!("only tables are picked from")
        };
        let (elements, levels) = (&self.function.tables[elements], &self.schedule.levels);
        if self.part.values.contains_key(&table) {
            let stride = if levels.is_varying(table) { elements.len() } else { 0 };
            let address = self.element(self.tables[&table] as usize, stride, index);
            return self.read(class, levels.is_varying(table) || levels.is_varying(index), address);
        }
        let offset = self.tables.get(&table).copied().unwrap_or_else(|| {
            let sources: Vec<_> = elements.iter().map(|&element| self.source(element)).collect();
            self.code.tables.extend(sources);
            (self.code.tables.len() - elements.len()) as u32
        });
        self.tables.insert(table, offset);
        let index = self.value(index);
        let access = if index.is_varying { Access::Gather } else { Access::Broadcast };
        self.read(class, index.is_varying, |copy| Address {
            area: Area::Tables,
            access,
            offset,
            index: Some(index.copy(copy)),
        })
    }

    fn in_texture(channel: u8, index: Lanes, offset: u32) -> impl Fn(usize) -> Address {
        let access = if index.is_varying { Access::Gather } else { Access::Broadcast };
        move |copy| Address { area: Area::Texture(channel), access, offset, index: Some(index.copy(copy)) }
    }

    pub fn fetch(&mut self, channel: u8, index: Value, offset: u32, class: Class) -> Lanes {
        let index = self.value(index);
        self.read(class, index.is_varying, Self::in_texture(channel, index, offset))
    }

    pub fn texel(&mut self, texel: Value, channel: u8, index: Value) {
        let indices = self.value(index);
        let words = [0, 1, 2, 3].map(|offset| match indices.is_varying {
            true => self.registers(Class::Float, Home::Single, true),
            false => self.fetch(channel, index, offset, Class::Float),
        });
        for copy in self.copies(true).filter(|_| indices.is_varying) {
            let address = Self::in_texture(channel, indices, 0)(copy);
            self.emit(Instruction::ReadTexels { to: words.map(|word| Some(word.copy(copy))), address });
        }
        self.texels.insert(texel, words);
    }

    fn array_element(&mut self, array: Array, index: Value) -> impl Fn(usize) -> Address + use<> {
        let length = self.function.arrays[array];
        let offset = self
            .arrays
            .get(&array)
            .copied()
            .unwrap_or_else(|| self.reserve(length * self.code.interleave) as u32);
        self.arrays.insert(array, offset);
        self.element(offset as usize, length, index)
    }

    pub fn load(&mut self, outcome: Value, array: Array, index: Value) {
        let address = self.array_element(array, index);
        self.values[outcome] = Some(self.read(self.function.type_of(outcome), self.is_per_pixel, address));
    }

    pub fn store(&mut self, array: Array, index: Value, value: Value) {
        let (address, mut lanes) = (self.array_element(array, index), self.value(value));
        if let Some(mask) = self.mask {
            let old = self.read(self.class(lanes), true, &address);
            lanes = self.apply(Primitive::Select, self.class(lanes), &[mask, lanes, old]);
        }
        self.write(lanes, true, address);
    }

    pub fn host(&mut self, site: usize, arguments: &[Value], outcome: Value) {
        let offset = self.reserve(2 * arguments.len().max(1));
        for (position, &argument) in arguments.iter().enumerate() {
            let lanes = self.value(argument);
            self.write(lanes, false, |_| vector_at(offset + 2 * position));
        }
        self.emit(Instruction::Host { site: site as u32, offset: offset as u32 });
        self.values[outcome] = Some(self.read(Class::Int, false, |_| vector_at(offset)));
    }
}

//! Lowers rows, tables and arrays. A list in the workspace has a row for each element if it varies,
//! and otherwise one vector for each.

use tetra_runtime::Primitive;

use super::lower::Lowering;
use super::{Access, Address, Area, Definition, Instruction, Register};
use crate::compiler::ir::{Array, Node, Type, Value};

impl<'a> Lowering<'a> {
    /// How many words lie between the elements of a list.
    fn stride(&self, is_varying: bool) -> usize {
        if is_varying { self.kernel.shape.pixels() } else { self.kernel.shape.lanes }
    }

    /// Returns the offset of a new list.
    fn reserve(&mut self, length: usize, is_varying: bool) -> u32 {
        let offset = self.kernel.workspace_words;
        self.kernel.workspace_words += length * self.stride(is_varying);
        offset as u32
    }

    /// The address of an element of the list at `offset`.
    fn element(&self, offset: u32, is_varying: bool, position: usize) -> Address {
        let area = if is_varying { Area::Private } else { Area::Workspace };
        let offset = offset.wrapping_add((position * self.stride(is_varying)) as u32);
        Address { area, access: Access::Lanes, offset, index: None }
    }

    /// The same, at a position that may be known only at run time.
    fn indexed_element(&mut self, offset: u32, is_varying: bool, position: Value) -> Address {
        if let Some(position) = self.function.constant(position) {
            return self.element(offset, is_varying, position as usize);
        }
        let (first, stride) = (self.element(offset, is_varying, 0), self.stride(is_varying));
        let mut index = self.value(position);
        if stride > 1 {
            let shift = self.word(stride.ilog2());
            index = self.apply(Primitive::ShiftLeft, Type::Int, &[index, shift]);
        }
        if !self.kernel.is_varying(index) {
            return Address { index: Some(index), ..first };
        }
        let lane = self.given(Type::Int, Definition::LaneNumbers);
        let index = self.apply(Primitive::IntAdd, Type::Int, &[index, lane]);
        Address { access: Access::Gather, index: Some(index), ..first }
    }

    /// An address in memory that has one word for each element.
    fn packed_element(&mut self, area: Area, offset: u32, index: Value) -> Address {
        let index = self.value(index);
        let access = if self.kernel.is_varying(index) { Access::Gather } else { Access::Broadcast };
        Address { area, access, offset, index: Some(index) }
    }

    fn read(&mut self, of: Type, address: Address) -> Register {
        let is_varying = address.area == Area::Private || address.access == Access::Gather;
        let to = self.kernel.register(of, Definition::Single, is_varying);
        self.emit(Instruction::Read { to, address });
        to
    }

    pub fn read_row(&mut self, row: usize) -> Register {
        self.read(Type::Float, self.element(0, true, row))
    }

    pub fn write_row(&mut self, row: usize, register: Register) {
        let from = self.as_word(register);
        self.emit(Instruction::Write { from, address: self.element(0, self.is_per_pixel, row) });
    }

    pub fn write_value(&mut self, row: usize, value: Value) {
        let register = self.value(value);
        self.write_row(row, register);
    }

    fn elements(&self, table: Value) -> &'a [Value] {
        let Node::Table(elements) = *self.function.node(table) else { unreachable!("it is a table") };
        &self.function.tables[elements]
    }

    pub fn place_table(&mut self, table: Value) {
        let offset = self.reserve(self.elements(table).len(), self.schedule.uniformity.is_varying(table));
        self.tables.insert(table, offset);
        self.routine_tables.iter_mut().for_each(|tables| tables.push(table));
        self.store_table(table);
    }

    pub fn store_table(&mut self, table: Value) {
        let (offset, is_varying) = (self.tables[&table], self.schedule.uniformity.is_varying(table));
        for (position, &element) in self.elements(table).iter().enumerate() {
            let from = self.value(element);
            self.emit(Instruction::Write { from, address: self.element(offset, is_varying, position) });
        }
    }

    /// Lowers code whose values are out of scope after it.
    pub fn scoped(&mut self, lower: impl FnOnce(&mut Self)) {
        let outer = self.routine_tables.as_ref().map_or(0, Vec::len);
        lower(self);
        self.routine_tables.iter_mut().for_each(|tables| tables.truncate(outer));
    }

    pub fn pick(&mut self, table: Value, index: Value, of: Type) -> Register {
        if self.region.values.contains_key(&table) {
            let is_varying = self.schedule.uniformity.is_varying(table);
            let address = self.indexed_element(self.tables[&table], is_varying, index);
            return self.read(of, address);
        }
        let offset = self.tables.get(&table).copied().unwrap_or_else(|| {
            let offset = self.kernel.tables.len() as u32;
            for &element in self.elements(table) {
                self.kernel.tables.push(self.source(element));
            }
            offset
        });
        self.tables.insert(table, offset);
        let address = self.packed_element(Area::Tables, offset, index);
        self.read(of, address)
    }

    pub fn fetch(&mut self, channel: u8, index: Value) -> Register {
        let address = self.packed_element(Area::Texture(channel), 0, index);
        self.read(Type::Int, address)
    }

    pub fn texel(&mut self, texel: Value, channel: u8, index: Value) {
        let address = self.packed_element(Area::Texture(channel), 0, index);
        let words = if address.access == Access::Gather {
            let words = [(); 4].map(|()| self.kernel.register(Type::Float, Definition::Single, true));
            self.emit(Instruction::ReadTexels { to: words.map(Some), address });
            words
        } else {
            [0, 1, 2, 3].map(|offset| self.read(Type::Float, Address { offset, ..address }))
        };
        self.texels.insert(texel, words);
    }

    fn array_element(&mut self, array: Array, index: Value) -> Address {
        let known = self.arrays.get(&array).copied();
        let offset = known.unwrap_or_else(|| self.reserve(self.function.arrays[array], self.is_per_pixel));
        self.arrays.insert(array, offset);
        self.indexed_element(offset, self.is_per_pixel, index)
    }

    pub fn load(&mut self, outcome: Value, array: Array, index: Value) {
        let address = self.array_element(array, index);
        self.values[outcome] = Some(self.read(self.function.type_of(outcome), address));
    }

    pub fn store(&mut self, array: Array, index: Value, value: Value) {
        let (address, mut from) = (self.array_element(array, index), self.value(value));
        if let Some(mask) = self.mask {
            let of = self.kernel.type_of(from);
            let old = self.read(of, address);
            from = self.apply(Primitive::Select, of, &[mask, from, old]);
        }
        self.emit(Instruction::Write { from, address });
    }

    pub fn host(&mut self, site: usize, arguments: &[Value], outcome: Value) {
        let offset = self.reserve(2 * arguments.len().max(1), false);
        for (position, &argument) in arguments.iter().enumerate() {
            let from = self.value(argument);
            self.emit(Instruction::Write { from, address: self.element(offset, false, 2 * position) });
        }
        self.emit(Instruction::Host { site: site as u32, offset });
        self.values[outcome] = Some(self.read(Type::Int, self.element(offset, false, 0)));
    }
}

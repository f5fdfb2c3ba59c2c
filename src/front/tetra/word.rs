/// A mnemonic, label, directive or operand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub column: u32,
}

/// Splits a line at blanks and commas, up to its comment. Neither ends a string or an index.
pub(super) fn split(line: &str) -> Vec<Word<'_>> {
    let separates = |c: char| c == ',' || c.is_whitespace();
    let mut words = Vec::new();
    let mut rest = line.char_indices().zip(1..).peekable();
    while let Some(((start, first), column)) = rest.find(|&((_, c), _)| !separates(c)) {
        if first == '#' {
            break;
        }
        let (mut in_string, mut in_index) = (first == '"', false);
        while let Some(((_, c), _)) =
            rest.next_if(|&((_, c), _)| in_string || c != '#' && (in_index || !separates(c)))
        {
            match c {
                '\\' if in_string => _ = rest.next(),
                '"' => in_string = false,
                '[' | ']' if !in_string => in_index = c == '[',
                _ => {}
            }
        }
        let end = rest.peek().map_or(line.len(), |&((end, _), _)| end);
        words.push(Word { text: line[start..end].trim_end(), column });
    }
    words
}

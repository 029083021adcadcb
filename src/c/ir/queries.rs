//! What several stages ask of a module.

use super::{Function, Instruction, Module, Operand, STRAY_GOTO, Scalar, Static};

impl Module {
    fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        let code = self.functions.iter().flat_map(|own| &own.body).flat_map(|body| &body.code);
        code.map(|statement| &statement.instruction)
    }

    pub fn initializers(&self) -> impl Iterator<Item = Operand> {
        self.statics.iter().flat_map(|own| own.initial.iter().flatten()).map(|part| part.value)
    }

    /// The numbers of the functions that are mentioned other than to call them.
    pub fn addressed_functions(&self) -> impl Iterator<Item = usize> {
        let operands = self.instructions().flat_map(|instruction| {
            let is_call = matches!(instruction, Instruction::Call { .. });
            instruction.operands().into_iter().skip(usize::from(is_call))
        });
        let function =
            |operand| if let Operand::Function(id) = operand { Some(id.index()) } else { None };
        operands.chain(self.initializers()).filter_map(function)
    }

    /// The names by which other files know a function or a static.
    pub fn exported_names(&self, target: Operand) -> impl Iterator<Item = &str> {
        let aliases = self.aliases.iter().filter(move |own| own.target == target);
        let own = match target {
            Operand::Function(id) => {
                Some(&self.functions[id.index()]).filter(|own| own.external).map(|own| &own.name)
            }
            Operand::Static(id, _) => {
                Some(&self.statics[id.index()]).filter(|own| own.external).map(|own| &own.name)
            }
            _ => None,
        };
        let own = own.filter(|_| !aliases.clone().any(|own| own.is_of_private));
        own.into_iter().chain(aliases.map(|own| &own.name)).map(String::as_str)
    }

    pub fn has_assembly(&self) -> bool {
        self.instructions().any(|instruction| matches!(instruction, Instruction::Assembly(_)))
    }

    /// Whether some of its code is not seen, and may name any of its functions and objects.
    pub fn has_hidden_code(&self) -> bool {
        let is_hidden = |own: &Instruction| matches!(own, Instruction::Unsupported(cause) if cause != STRAY_GOTO);
        self.has_assembly() || self.instructions().any(is_hidden)
    }
}

impl Function {
    /// Whether the arguments are as many as it takes, with pointers in the right places.
    pub fn accepts(&self, arguments: &[Operand], is_pointer: impl Fn(Operand) -> bool) -> bool {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        let fits = |(&ty, &argument): (&Scalar, &Operand)| {
            matches!(argument, Operand::Integer(0, _))
                || (ty == Scalar::Pointer) == is_pointer(argument)
        };
        (arguments.len() == parameters.len() || self.variadic && arguments.len() > parameters.len())
            && parameters.iter().zip(arguments).all(fits)
    }
}

impl Static {
    /// Those of a string literal.
    pub fn characters(&self) -> Option<Vec<u8>> {
        characters(self.initial.as_deref().filter(|_| self.literal)?)
    }
}

/// The string that an object with this content starts with, unless its characters are wide.
pub(crate) fn characters(parts: &[super::Initial]) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    for part in parts {
        match part.value {
            Operand::Integer(byte, _) if part.part.bits == 8 => {
                if byte == 0 || part.offset != text.len() as u64 {
                    break;
                }
                text.push(byte as u8);
            }
            _ => return None,
        }
    }
    Some(text)
}

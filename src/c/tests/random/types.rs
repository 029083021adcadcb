//! The types of a random program.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Integer {
    pub name: String,
    /// Any bytes are a value of it.
    pub dense: bool,
}

impl Integer {
    pub fn named(name: &str) -> Integer {
        Integer { name: name.into(), dense: name != "_Bool" }
    }

    /// The common ones come more than once.
    pub fn standard() -> Vec<Integer> {
        let names = "int,int,int,int,unsigned,unsigned,_Bool,char,signed char,unsigned char,short,unsigned short,long,\
                     long unsigned int,long long,unsigned long long,size_t,uint8_t,int16_t,int64_t";
        names.split(',').map(Integer::named).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Integer(Integer),
    BitField,
    Array(Box<Type>, usize),
    /// By its index and its name.
    Record(usize, String),
    /// It always points to at least this many elements.
    Pointer(Box<Type>, usize),
}

impl Type {
    pub fn named(name: &str) -> Type {
        Type::Integer(Integer::named(name))
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Type::Integer(_) | Type::BitField)
    }

    /// It has no padding and no pointers, and any bytes are a value of it.
    pub fn is_dense(&self) -> bool {
        match self {
            Type::Integer(integer) => integer.dense,
            Type::Array(element, _) => element.is_dense(),
            _ => false,
        }
    }

    /// With an empty declarator, the type's name.
    pub fn declaring(&self, declarator: &str) -> String {
        match self {
            Type::Integer(Integer { name, .. }) | Type::Record(_, name) => {
                format!("{name} {declarator}").trim().into()
            }
            Type::BitField => format!("int {declarator}"),
            Type::Array(element, length) if declarator.starts_with('*') => {
                element.declaring(&format!("({declarator})[{length}]"))
            }
            Type::Array(element, length) => element.declaring(&format!("{declarator}[{length}]")),
            Type::Pointer(target, _) => target.declaring(&format!("*{declarator}")),
        }
    }
}

#[derive(Clone)]
pub(super) struct Record {
    pub ty: Type,
    /// Its first member covers the others, and is the one to initialize.
    pub union: bool,
    /// Its members may be misaligned, so no pointer may point to them.
    pub packed: bool,
    pub members: Vec<(String, Type)>,
}

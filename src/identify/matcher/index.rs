//! Picks the few signatures that a file could match, without trying the rest.
//!
//! A signature with literal bytes at a fixed offset is filed under one of those bytes. Any other is filed under a
//! gate: a literal that must occur within some window at one end of the file.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::ops::Range;

use super::chain::Chain;
use super::lane::{Lane, Side};
use super::needle::{Needle, rarity};
use super::{Compiled, Sequence};

/// The least and the most of a file's start that is read up front. Within those, it is what the gates need.
pub(super) const HEAD: Range<usize> = 64 * 1024..256 * 1024;

#[derive(Debug, Default)]
pub(super) struct Index {
    /// By offset, each sorted by byte.
    fixed: Vec<(usize, Vec<Filed>)>,
    gates: Vec<Gate>,
    always: Vec<usize>,
    pub head_length: usize,
}

#[derive(Debug)]
struct Filed {
    byte: u8,
    /// A second literal, which tells apart the many formats that start alike, and its offset.
    check: (usize, Box<[u8]>),
    signature: usize,
}

#[derive(Debug)]
struct Gate {
    side: Side,
    needle: Needle,
    starts: Range<u64>,
    signatures: Vec<usize>,
}

/// A literal, and where on one side it may start.
type Window<'a> = (Side, &'a [u8], Range<u64>);

impl Index {
    pub fn new(signatures: &[Compiled], chains: &[Chain]) -> Self {
        let mut index = Self { head_length: HEAD.start, ..Self::default() };
        let mut fixed: BTreeMap<usize, Vec<Filed>> = BTreeMap::new();
        let mut gates: HashMap<Window, Vec<usize>> = HashMap::new();
        for (number, signature) in signatures.iter().enumerate() {
            let direct = || signature.sequences.iter().filter(|sequence| sequence.indirect.is_none());
            if let Some((offset, filed)) = file_by_byte(direct(), chains, number) {
                fixed.entry(offset).or_default().push(filed);
            } else if let Some(gate) = direct().filter_map(|sequence| gate_of(sequence, chains)).min_by_key(gate_cost) {
                gates.entry(gate).or_default().push(number);
            } else {
                index.always.push(number);
            }
        }
        fixed.values_mut().for_each(|filed| filed.sort_by_key(|filed| filed.byte));
        index.fixed = fixed.into_iter().collect();
        for ((side, literal, starts), signatures) in gates {
            let reach = starts.end.saturating_add(literal.len() as u64);
            if side == Side::Start && reach <= HEAD.end as u64 {
                index.head_length = index.head_length.max(reach as usize);
            }
            index.gates.push(Gate { side, needle: Needle::new(literal), starts, signatures });
        }
        index.gates.sort_by_key(|gate| (gate.side, gate.starts.start, gate.signatures[0]));
        index
    }

    /// The signatures worth trying, in file order.
    pub fn candidates(&self, head: &[u8], lanes: &mut [Lane; 2]) -> io::Result<Vec<usize>> {
        let mut candidates = Vec::with_capacity(64);
        candidates.extend(&self.always);
        for (offset, filed) in &self.fixed {
            let Some(&byte) = head.get(*offset) else { break };
            let same_byte =
                filed[filed.partition_point(|filed| filed.byte < byte)..].iter().take_while(|filed| filed.byte == byte);
            let passes = |Filed { check: (at, literal), .. }: &&Filed| {
                head.get(*at..).is_some_and(|rest| rest.starts_with(literal))
            };
            candidates.extend(same_byte.filter(passes).map(|filed| filed.signature));
        }
        for gate in &self.gates {
            if gate.needle.first(&mut lanes[gate.side as usize], gate.starts.clone())?.is_some() {
                candidates.extend(&gate.signatures);
            }
        }
        candidates.sort_unstable();
        Ok(candidates)
    }
}

fn file_by_byte<'a>(
    sequences: impl Iterator<Item = &'a Sequence>,
    chains: &[Chain],
    signature: usize,
) -> Option<(usize, Filed)> {
    let firsts =
        sequences.filter(|sequence| sequence.side == Side::Start).filter_map(|sequence| sequence.steps.first());
    let mut literals: Vec<(usize, &[u8])> = firsts
        .filter(|step| step.offset.min == step.offset.max)
        .flat_map(|step| {
            chains[step.chain].fixed_literals().map(|(at, bytes)| (step.offset.min.saturating_add(at), bytes))
        })
        .filter(|(at, bytes)| at.saturating_add(bytes.len() as u64) <= HEAD.start as u64)
        .map(|(at, bytes)| (at as usize, bytes))
        .collect();
    literals.sort_unstable();
    // Zero is too common to file under, unless there is nothing else.
    let bytes = || literals.iter().flat_map(|&(at, bytes)| (at..).zip(bytes.iter().copied()));
    let (offset, byte) = bytes().find(|&(_, byte)| byte != 0).or_else(|| bytes().next())?;
    let &(at, literal) =
        literals.iter().max_by_key(|(at, bytes)| (*at > offset && rarity(bytes) >= 8, rarity(bytes)))?;
    Some((offset, Filed { byte, check: (at, literal.into()), signature }))
}

fn gate_of<'a>(sequence: &Sequence, chains: &'a [Chain]) -> Option<Window<'a>> {
    let step = sequence.steps.first().filter(|step| !step.offset.is_open())?;
    let (needle, lead) = chains[step.chain].key()?;
    let window = step.offset.plus(lead);
    Some((sequence.side, &needle.bytes, window.min..window.max.saturating_add(1)))
}

/// The bytes searched, with a penalty for a literal so common that the gate would seldom stay shut.
fn gate_cost((_, literal, starts): &Window) -> u64 {
    (starts.end - starts.start).saturating_mul(if rarity(literal) < 8 { 64 } else { 1 })
}

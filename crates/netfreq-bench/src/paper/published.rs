//! The figures of Guo, Eades, Wirth and Zobel (CPM 2024), copied from their Tables 2 to 4.

/// The paper's figures for one data set.
pub struct Published {
    pub name: &'static str,
    pub symbols: usize,
    pub sigma: usize,
    /// Over n: strings, N, N up to length 35, L, and L up to length 35.
    pub ratios: [f64; 5],
    /// Seconds: build; extract by Algorithms 2 and 3; report by Algorithms 2 and 3.
    pub all_nf: [f64; 5],
}

/// The paper's SINGLE-NF figures. It lets NYT stand for all its news.
pub struct PublishedQueries {
    pub name: &'static str,
    pub count: usize,
    pub percent_repeated: f64,
    pub percent_positive: f64,
    /// Microseconds over all queries, the repeated ones and those with positive net frequency.
    pub times: [(&'static str, [f64; 3]); 4],
    /// The frequency from which CRL is faster than ASA.
    pub crossover: Option<usize>,
}

pub const DATA_SETS: [Published; 4] = [
    Published {
        name: "NYT",
        symbols: 435_300_000,
        sigma: 89,
        ratios: [0.1, 1.7, 1.4, 2.7, 2.2],
        all_nf: [186.7, 38.8, 100.1, 65.6, 231.6],
    },
    Published {
        name: "APW",
        symbols: 152_200_000,
        sigma: 92,
        ratios: [0.1, 1.6, 1.3, 2.6, 2.1],
        all_nf: [61.3, 13.6, 33.2, 20.8, 81.2],
    },
    Published {
        name: "XIE",
        symbols: 98_900_000,
        sigma: 91,
        ratios: [0.1, 1.7, 1.4, 2.8, 2.2],
        all_nf: [39.0, 8.6, 21.9, 14.3, 52.6],
    },
    Published {
        name: "DNA",
        symbols: 505_900_000,
        sigma: 4,
        ratios: [0.001, 0.5, 0.005, 1.1, 0.007],
        all_nf: [219.6, 6.6, 76.2, 6.7, 77.4],
    },
];

pub const NEWS_QUERIES: PublishedQueries = PublishedQueries {
    name: "NYT",
    count: 2_000_000,
    percent_repeated: 38.3,
    percent_positive: 1.4,
    times: [
        ("CRL", [3.9, 7.3, 12.6]),
        ("ASA", [9.4, 21.4, 39.7]),
        ("HSA", [695.0, 1813.9, 3755.4]),
        ("CSA", [1002.1, 2595.7, 4884.3]),
    ],
    crossover: Some(700),
};

pub const DNA_QUERIES: PublishedQueries = PublishedQueries {
    name: "DNA",
    count: 3_000_000,
    percent_repeated: 51.9,
    percent_positive: 2.5,
    times: [
        ("CRL", [6.8, 10.1, 5.5]),
        ("ASA", [64.9, 122.4, 3.3]),
        ("HSA", [5655.5, 10884.9, 11.8]),
        ("CSA", [6348.6, 12209.0, 10.9]),
    ],
    crossover: None,
};

impl PublishedQueries {
    pub fn times_of(&self, algorithm: &str) -> Option<[f64; 3]> {
        self.times.iter().find(|(name, _)| *name == algorithm).map(|&(_, times)| times)
    }

    /// The length of the text that they are of.
    pub fn symbols(&self) -> usize {
        named(self.name).map_or(0, |data| data.symbols)
    }

    /// The data sets of this kind: the news, or the DNA.
    pub fn data_sets(&self) -> impl Iterator<Item = &'static Published> {
        DATA_SETS.iter().filter(|data| (data.name == "DNA") == (self.name == "DNA"))
    }
}

/// Seconds to ask CRL for each string of NYT with positive net frequency.
pub const NYT_QUERYING_EACH_STRING: f64 = 548.5;

/// The figures for one of this project's data set names.
pub fn named(name: &str) -> Option<&'static Published> {
    DATA_SETS.iter().find(|published| published.name.eq_ignore_ascii_case(name))
}

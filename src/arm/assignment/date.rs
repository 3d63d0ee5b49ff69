//! Dates and times.

use std::fmt;

use crate::arm::faults::{expect, malformed};
use crate::arm::object::{list, object};
use crate::arm::reading::Reading;
use crate::arm::writing::{check_items, standard_of, write_object};
use crate::mim::AheadOrBehind;
use crate::schema::SchemaKind;
use crate::{Error, Instance, InstanceId, Result, Sink, mim};

object! {
    /// A day of the Gregorian calendar. It prints as `2024-03-28`.
    #[derive(Copy, Eq, PartialOrd, Ord, Hash)]
    pub struct Date {
        /// The year.
        year: Copied<i64>;
        /// The month, from 1.
        month: Copied<i64>;
        /// The day of the month, from 1.
        day: Copied<i64>;
    }
}

impl Date {
    /// A date. It is not checked here, but writing refuses a day that does not exist.
    pub fn new(year: i64, month: i64, day: i64) -> Self {
        Self { year, month, day }
    }

    fn exists(self) -> bool {
        (1..=12).contains(&self.month) && (1..=days_in(self.year, self.month)).contains(&self.day)
    }

    fn of_ordinal(year: i64, mut day: i64) -> Option<Self> {
        (1..=12).find_map(|month| {
            let date = Self::new(year, month, day);
            day = day.saturating_sub(days_in(year, month));
            date.exists().then_some(date)
        })
    }

    /// Converts an ISO 8601 week date: week 1 contains 4 January, and a week starts on Monday.
    fn of_week(year: i64, week: i64, day: i64) -> Option<Self> {
        if !(1..=53).contains(&week) || !(1..=7).contains(&day) {
            return None;
        }
        let past = year.checked_sub(1)?.rem_euclid(400);
        let fourth_of_january = (past + past / 4 - past / 100 + 3) % 7 + 1;
        let length = |year| 337 + days_in(year, 2);
        match week * 7 + day - fourth_of_january - 3 {
            day @ ..=0 => Self::of_ordinal(year - 1, day + length(year - 1)),
            day if day > length(year) => Self::of_ordinal(year.checked_add(1)?, day - length(year)),
            day => Self::of_ordinal(year, day),
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, view: mim::Date<'m>) -> Result<Self> {
        let year = view.year_component()?;
        let date = if let Some(it) = view.cast::<mim::CalendarDate>() {
            Some(Self::new(year, it.month_component()?, it.day_component()?))
        } else if let Some(it) = view.cast::<mim::OrdinalDate>() {
            Self::of_ordinal(year, it.day_component()?)
        } else if let Some(it) = view.cast::<mim::WeekOfYearAndDayDate>() {
            Self::of_week(year, it.week_component()?, it.day_component()?.unwrap_or(0))
        } else {
            None
        };
        let date = date.ok_or_else(|| malformed(view.instance(), "names no single day"))?;
        if !date.exists() {
            reading.warn(view.instance(), &format!("there is no day {date}"));
        }
        Ok(date)
    }
}

fn days_in(year: i64, month: i64) -> i64 {
    match month {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

object! {
    /// A time of day. It prints as `14:30:05+01:00`.
    #[derive(Copy)]
    pub struct Time {
        /// The hour, from 0 to 23.
        hour: Copied<i64>;
        /// The minute.
        minute: OptionalCopied<i64>;
        /// The second.
        second, with_second: OptionalCopied<f64>;
        /// The minutes by which its zone is ahead of UTC.
        offset, with_offset: Copied<i64>;
    }
}

impl Time {
    /// A time in UTC.
    pub fn new(hour: i64, minute: i64) -> Self {
        Self {
            hour,
            minute: Some(minute),
            second: None,
            offset: 0,
        }
    }

    fn exists(self) -> bool {
        (0..24).contains(&self.hour)
            && self
                .minute
                .map_or(self.second.is_none(), |it| (0..60).contains(&it))
            && self.second.is_none_or(|it| (0.0..=60.0).contains(&it))
            && self.offset.unsigned_abs() < 24 * 60
    }

    fn gather<'m>(reading: &mut Reading<'m>, view: mim::LocalTime<'m>) -> Result<Self> {
        let zone = view.zone()?;
        let hours = zone.hour_offset()?.saturating_mul(60);
        let offset = hours.saturating_add(zone.minute_offset()?.unwrap_or(0));
        let time = Self {
            hour: view.hour_component()?,
            minute: view.minute_component()?,
            second: view.second_component()?,
            offset: if zone.sense()? == AheadOrBehind::Behind {
                offset.saturating_neg()
            } else {
                offset
            },
        };
        if !time.exists() {
            reading.warn(view.instance(), &format!("there is no time {time}"));
        }
        Ok(time)
    }

    fn write(self, sink: &mut impl Sink) -> Result<InstanceId> {
        let sense = match self.offset {
            ..0 => AheadOrBehind::Behind,
            // The first edition of AP203 has only `AHEAD` and `BEHIND`.
            0 if standard_of(sink) != SchemaKind::Ap203 => AheadOrBehind::Exact,
            0.. => AheadOrBehind::Ahead,
        };
        let zone = sink.add(
            mim::CoordinatedUniversalTimeOffset::builder()
                .hour_offset(self.offset.abs() / 60)
                .minute_offset(Some(self.offset.abs() % 60).filter(|&it| it != 0))
                .sense(sense),
        )?;
        let mut time = mim::LocalTime::builder()
            .hour_component(self.hour)
            .zone(zone);
        sink.add(
            time.minute_component(self.minute)
                .second_component(self.second),
        )
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}", self.hour)?;
        if let Some(minute) = self.minute {
            write!(f, ":{minute:02}")?;
        }
        if let Some(second) = self.second {
            write!(f, ":{}{second}", if second < 10.0 { "0" } else { "" })?;
        }
        let (sign, minutes) = (
            if self.offset < 0 { '-' } else { '+' },
            self.offset.unsigned_abs(),
        );
        match minutes {
            0 => f.write_str("Z"),
            _ => write!(f, "{sign}{:02}:{:02}", minutes / 60, minutes % 60),
        }
    }
}

object! {
    /// A date, with or without a time, given to items.
    ///
    /// ```
    /// use part21::arm::{Assignment, Date, DateAssignment};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let wheel = part21::arm::find_item(&model, "wheel")?.id();
    /// let new = DateAssignment::new(Date::new(2024, 3, 28), "released", [wheel]);
    /// let id = new.write(&mut model)?;
    ///
    /// let found = Assignment::read(model.instance(id)?)?;
    /// assert_eq!(found.to_string(), "date (released): 2024-03-28");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub struct DateAssignment {
        /// The day. Ordinal dates and week dates are converted to calendar dates.
        date: Copied<Date>;
        /// The time.
        time, with_time: OptionalCopied<Time>;
        /// What happened then, such as `measured`.
        role: Text;
        /// What is dated.
        items: Many<InstanceId>;
    }
}

impl DateAssignment {
    /// Dates the items.
    pub fn new(
        date: Date,
        role: impl Into<String>,
        items: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        Self {
            date,
            time: None,
            role: role.into(),
            items: list(items),
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let (date, time, role) = match instance.cast::<mim::DateAndTimeAssignment>() {
            Some(view) => {
                let moment = view.assigned_date_and_time()?;
                let time = moment
                    .time_component()
                    .and_then(|it| Time::gather(reading, it));
                let time = reading.keep(time);
                (
                    moment.date_component()?,
                    time,
                    view.role().and_then(|it| it.name()),
                )
            }
            None => {
                let view: mim::DateAssignment = expect(instance)?;
                (
                    view.assigned_date()?,
                    None,
                    view.role().and_then(|it| it.name()),
                )
            }
        };
        Ok(Self {
            date: Date::gather(reading, date)?,
            time,
            role: reading.text(role),
            items: reading.items(instance),
        })
    }

    /// Writes the date, the role and the assignment.
    ///
    /// # Errors
    /// If there is no such day or time, no item or one listed twice, or if the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        if !self.date.exists() {
            return Err(Error::invalid_value(format!(
                "there is no day {}",
                self.date
            )));
        }
        if let Some(time) = self.time.filter(|it| !it.exists()) {
            return Err(Error::invalid_value(format!("there is no time {time}")));
        }
        write_object(sink, "a date assignment", |sink| {
            let Date { year, month, day } = self.date;
            let mut date = mim::CalendarDate::builder().year_component(year);
            let date = sink.add(date.month_component(month).day_component(day))?;
            let Some(time) = self.time else {
                let role = sink.add(mim::DateRole::builder().name(self.role()))?;
                let mut assignment = mim::AppliedDateAssignment::builder().items(self.items());
                return sink.add(assignment.assigned_date(date).role(role));
            };
            let time = time.write(sink)?;
            let moment = sink.add(
                mim::DateAndTime::builder()
                    .date_component(date)
                    .time_component(time),
            )?;
            let role = sink.add(mim::DateTimeRole::builder().name(self.role()))?;
            let mut assignment = mim::AppliedDateAndTimeAssignment::builder().items(self.items());
            sink.add(assignment.assigned_date_and_time(moment).role(role))
        })
    }
}

//! A run's state at a few hundred moments, for the site to play.

use super::{cloud, heartbeat, htc};
use serde::Serialize;

/// The frames of one run. Its size is bounded whatever the scenario, and its times are in the unit of the model's
/// timeline. `www/js/watch/scenes/film.js` describes its fields.
#[derive(Debug, Clone, Serialize)]
#[doc(hidden)]
pub struct Film(pub(super) Scene);

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "scene", rename_all = "lowercase")]
pub(super) enum Scene {
    Cloud(cloud::CloudFilm),
    Centre(heartbeat::CentreFilm),
    Pool(htc::PoolFilm),
}

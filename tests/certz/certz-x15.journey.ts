import { serviceJourney } from '../common/service-journey.js';
import { SslProfile } from './tools/ssl-profile.js';

export default serviceJourney('Certz-X15', 'certz', { AddProfile: (context) => SslProfile.add(context) });
